#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace lrmsim {

// Positions in the lexicographically least de Bruijn sequence of order r over 0 ... size - 1, which
// is the necklaces of length r in rising order, each cut to one period. Kociumaka, Radoszewski and
// Rytter (arXiv 1510.02637) showed that it can be ranked by counting strings.

/// The position, from 0, at which these r symbols start. Takes O(r^2) multiplications.
mpz_class de_bruijn_position(const mpz_class& size, std::span<const mpz_class> window);
/// The same for size^r < 2^63.
std::uint64_t de_bruijn_position(std::uint64_t size, std::span<const std::uint64_t> window);

/// A window that is easy to write down, and how far before the wanted position it starts.
struct NearbyWindow {
  std::vector<mpz_class> symbols;
  std::size_t shortfall = 0;  ///< Less than r.
};

/// For 0 <= position < size^r. Takes O(r^3) multiplications.
NearbyWindow de_bruijn_window_near(const mpz_class& size, std::size_t r, const mpz_class& position);

}  // namespace lrmsim
