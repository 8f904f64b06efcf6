#pragma once

#include <string>
#include <vector>

#include "core/stats/clumps.hpp"
#include "sim/workloads/storage/storage_trial.hpp"
#include "sim/workloads/totals.hpp"

namespace lrmsim {

/// Gathers what the failures of frames rest on: how many wrong bits each unit of cells holds. A
/// unit is the least run of cells that errs independently of the next.
class FrameCount {
 public:
  /// Frames whose units all follow one law.
  struct Stratum {
    std::size_t page = 0;
    bool last_line = false;  ///< No later word line couples to it.
    std::size_t draw = 0;    ///< The index of its word line's draw.
  };

  /// For one stratum, with the reads in the order of their offsets: the share of the cells that are
  /// wrong up to each read, and of those that are wrong from it on.
  struct Flips {
    std::vector<double> ending;
    std::vector<double> starting;
  };

  /// `plan` must be calibrated, and outlive this.
  explicit FrameCount(const StoragePlan& plan);

  std::size_t pages() const { return pages_; }
  std::size_t draws() const { return draws_; }
  double share_of_last_line() const;
  /// False if word lines differ in more ways than their draw.
  bool lines_are_told_apart() const;
  std::size_t unit_cells() const { return unit_cells_; }
  /// On one page.
  std::size_t unit_bits() const { return unit_bits_; }
  /// The place of each read, as they are tried, in the order of their offsets.
  const std::vector<std::size_t>& places() const { return places_; }

  /// Where word lines are alike, give it every stretch of a trial's read.
  void add(const StorageTrial::Line& line, std::size_t draw, Totals& totals) const;
  /// Otherwise this runs a block of its own, with word lines at all the draws.
  void add_block(Stream stream, Totals& totals) const;

  Clumps clumps(const Totals& totals, Stratum stratum, std::size_t place) const;
  Flips flips(const Totals& totals, Stratum stratum) const;

 private:
  void add_units(std::span<const float> states, std::span<const float> volts, Stratum stratum,
                 Totals& totals) const;

  const StoragePlan* plan_;
  std::size_t pages_;
  std::size_t draws_;
  std::size_t parts_per_unit_ = 1;
  std::size_t unit_cells_;
  std::size_t unit_bits_;
  std::size_t inner_cells_;
  std::vector<std::size_t> places_;
  std::vector<std::shared_ptr<const WordFormat>> reads_;  ///< By place.
};

}  // namespace lrmsim
