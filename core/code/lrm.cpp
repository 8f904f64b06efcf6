#include "core/code/lrm.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string>

#include "core/input_error.hpp"

namespace lrmsim {
namespace {

/// The lengths on either side of n that are whole strides and hold a window.
std::string nearest_lengths(std::size_t s, std::size_t t, std::size_t n) {
  const std::size_t below = n / s * s;
  const std::size_t above = (std::max(n, t) + s - 1) / s * s;
  return below >= t ? fmt::format("n = {} or n = {}", below, above) : fmt::format("n = {}", above);
}

}  // namespace

Lrm::Lrm(std::size_t s, std::size_t t, std::size_t n) : s_(s), t_(t), n_(n) {
  const auto refuse = [&](const std::string& reason) {
    throw InputError(fmt::format("(s,t,n) = ({},{},{}): {}", s, t, n, reason));
  };
  if (std::max({s, t, n}) > kMaxCells) refuse(fmt::format("each must be at most {}", kMaxCells));
  if (s == 0) refuse("s must be at least 1; try s = 1");
  if (t == 0) refuse(fmt::format("t must be at least s; try t = {}", s));
  if (s > t) refuse(fmt::format("s must not exceed t; try s = {} or t = {}", t, s));
  if (t > n) refuse("t must not exceed n; try " + nearest_lengths(s, t, n));
  if (n % s != 0) refuse("s must divide n; try " + nearest_lengths(s, t, n));
  if (n * t > kMaxStateBits) refuse(fmt::format("n times t must be at most {}", kMaxStateBits));
}

Lrm::Range Lrm::comparable(std::size_t cell) const {
  // A counter asks at each push, and divisions are slow.
  const std::size_t left = s_ == 1 ? t_ - 1 : reach_left(cell);
  const std::size_t right = s_ == 1 ? t_ - 1 : reach(cell);
  return {cell >= left ? cell - left : cell + n_ - left, std::min(n_, left + 1 + right)};
}

std::size_t Lrm::comparisons() const {
  std::size_t others = 0;
  for (std::size_t cell = 0; cell < s_; ++cell) others += comparable(cell).count - 1;
  return others * (n_ / s_) / 2;
}

void check_charges(const Lrm& lrm, std::span<const double> charges) {
  const std::size_t n = lrm.n();
  if (charges.size() != n) {
    throw InputError(
        fmt::format("{} charges for n = {} cells; give one for each cell", charges.size(), n));
  }
  for (std::size_t cell = 0; cell < n; ++cell) {
    if (!std::isfinite(charges[cell])) {
      throw InputError(fmt::format("the charge of cell {} is not a finite number", cell));
    }
    for (std::size_t distance = 1; distance <= lrm.reach(cell); ++distance) {
      const std::size_t other = (cell + distance) % n;
      if (charges[cell] != charges[other]) continue;
      throw InputError(
          fmt::format("cells {} and {} (counted from 0) are tied at {}; cells that share a window "
                      "need different charges",
                      std::min(cell, other), std::max(cell, other), charges[cell]));
    }
  }
}

std::vector<std::vector<std::uint32_t>> demodulate(const Lrm& lrm,
                                                   std::span<const double> charges) {
  check_charges(lrm, charges);
  std::vector<std::vector<std::uint32_t>> permutations;
  std::vector<std::size_t> rising(lrm.t());
  for (std::size_t start = 0; start < lrm.n(); start += lrm.s()) {
    std::iota(rising.begin(), rising.end(), std::size_t{0});
    std::sort(rising.begin(), rising.end(), [&](std::size_t a, std::size_t b) {
      return charges[(start + a) % lrm.n()] < charges[(start + b) % lrm.n()];
    });
    std::vector<std::uint32_t>& ranks = permutations.emplace_back(lrm.t());
    for (std::uint32_t rank = 0; rank < lrm.t(); ++rank) ranks[rising[rank]] = rank;
  }
  return permutations;
}

std::vector<std::uint32_t> factoradic_digits(const Lrm& lrm, std::span<const double> charges) {
  check_charges(lrm, charges);
  std::vector<std::uint32_t> digits(lrm.n());
  for (std::size_t cell = 0; cell < lrm.n(); ++cell) {
    for (std::size_t distance = 1; distance <= lrm.reach(cell); ++distance) {
      digits[cell] += charges[cell] > charges[(cell + distance) % lrm.n()];
    }
  }
  return digits;
}

void push_to_top(const Lrm& lrm, std::span<double> charges, std::size_t cell) {
  const auto [first, count] = lrm.comparable(cell);
  double top = charges[cell];
  for (std::size_t i = 0; i < count; ++i) top = std::max(top, charges[(first + i) % lrm.n()]);
  charges[cell] = top + 1;
}

}  // namespace lrmsim
