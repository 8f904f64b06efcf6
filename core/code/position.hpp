#pragma once

#include <gmpxx.h>

#include <cstddef>

namespace lrmsim {

/// A place in a Gray code: `step` pushes after the anchor with this index.
struct Position {
  mpz_class anchor;
  std::size_t step = 0;

  bool operator==(const Position& other) const {
    return step == other.step && anchor == other.anchor;
  }
};

/// Throws an InputError unless 0 <= index < end. `what` is "anchor" or "count".
void check_index(const char* what, const mpz_class& index, const mpz_class& end);

/// The same for a step of an anchor.
void check_step(std::size_t step, std::size_t steps);

}  // namespace lrmsim
