#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <string_view>
#include <vector>

#include "core/math/float_array.hpp"
#include "core/math/vector_ops.hpp"
#include "core/random/draws.hpp"
#include "models/importance_sampler.hpp"

namespace lrmsim {

/// Kernels work on at most this many cells at a time, which keeps their arrays in the first cache.
inline constexpr std::size_t kChunk = 1024;

/// Calls body(offset, count) over `total` cells, a chunk at a time.
template <class Body>
void for_chunks(std::size_t total, const Body& body) {
  for (std::size_t offset = 0; offset < total; offset += kChunk) {
    body(offset, total - offset < kChunk ? total - offset : kChunk);
  }
}

/// The cells from `first` up to `end`.
struct CellRange {
  std::size_t first = 0;
  std::size_t end = 0;

  bool empty() const { return first >= end; }
  std::size_t size() const { return end - first; }

  /// Grows until it holds the other too.
  void cover(CellRange other) {
    if (other.empty()) return;
    *this = empty() ? other : CellRange{std::min(first, other.first), std::max(end, other.end)};
  }
};

/// The state of a block that all mechanisms share. Cells are numbered word line after word line.
struct Cells {
  std::size_t per_line = 0;              ///< The last word line may be shorter.
  FloatArray volts;                      ///< Threshold voltages as written, before any drift.
  FloatArray charge;                     ///< The volts injected into each cell since the erase.
  double hours = 0;                      ///< Since the erase, as time at the reference temperature.
  double wear = 0;                       ///< In program/erase cycles; the mean, if cells differ.
  std::vector<float> cell_wear;          ///< Empty unless cells differ in wear.
  ImportanceSampler* sampler = nullptr;  ///< Null, except under `estimator: rare`.
  std::span<const double> line_draws;    ///< Those of DeviceSettings.

  std::size_t size() const { return volts.size(); }
  std::size_t lines() const { return (size() + per_line - 1) / per_line; }
};

/// `count` independent numbers with median 1, whose logarithm is normal with this `sigma`.
std::vector<float> lognormal_factors(std::size_t count, double sigma, Stream stream);
/// The same for each word line.
std::vector<float> line_factors(const Cells& cells, double sigma, Stream stream);

/// One random number per cell, from a named stream.
class CellDraws {
 public:
  CellDraws(std::string_view name, Distribution distribution)
      : name_(name), distribution_(distribution), draws_({}, distribution) {}

  std::string_view name() const { return name_; }
  Distribution distribution() const { return distribution_; }

  void start(Stream stream) { draws_ = Draws(stream.child(name_), distribution_); }

  /// Fresh numbers for `count` cells from `first`, valid until the next call.
  std::span<const float> take(const Cells& cells, std::size_t first, std::size_t count) {
    const std::span<float> draws = draws_.take(count);
    if (cells.sampler != nullptr) cells.sampler->adjust(name_, first, draws);
    return draws;
  }

 private:
  std::string_view name_;
  Distribution distribution_;
  Draws draws_;
};

/// One random number per cell, which lasts until the next `redraw`. A large block that is gone
/// through once in order has its numbers made on the way, and never holds them all.
class CellTable {
 public:
  CellTable(std::string_view name, Distribution distribution)
      : name_(name), distribution_(distribution) {}

  std::string_view name() const { return name_; }
  void start(Stream stream) { stream_ = stream.child(name_); }
  void redraw(const Cells& cells);

  /// The numbers of `count` cells from `first`, valid until the next call.
  const float* at(std::size_t first, std::size_t count) const {
    if (first < from_ || first + count > from_ + held_.size()) make(first, count);
    return held_.data() + (first - from_);
  }
  /// The numbers of all the cells, which may be changed.
  std::span<float> all();

 private:
  void make(std::size_t first, std::size_t count) const;

  std::string_view name_;
  Distribution distribution_;
  Stream stream_;
  std::size_t cells_ = 0;
  std::uint64_t first_group_ = 0;
  mutable std::size_t from_ = 0;
  mutable FloatArray held_;
};

/// coefficient * wear^exponent, for each cell.
class WearFactor {
 public:
  void update(const Cells& cells, double coefficient, double exponent);

  /// The factors of the cells from `first` on.
  Factor from(std::size_t first) const { return {all_, each_.empty() ? nullptr : &each_[first]}; }
  float of(std::size_t cell) const { return each_.empty() ? all_ : each_[cell]; }

 private:
  float all_ = 0;
  std::vector<float> each_;
};

}  // namespace lrmsim
