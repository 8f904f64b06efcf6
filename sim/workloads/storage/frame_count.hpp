#pragma once

#include <string>
#include <vector>

#include "core/stats/bursts.hpp"
#include "sim/workloads/storage/line_average.hpp"
#include "sim/workloads/storage/storage_trial.hpp"
#include "sim/workloads/totals.hpp"

namespace lrmsim {

/// Gathers what the failures of frames rest on: how many wrong bits each unit of cells holds. A
/// unit is the least run of cells that errs independently of the next.
class FrameCount {
 public:
  /// Frames whose units all follow one distribution.
  struct Stratum {
    std::size_t page = 0;
    bool last_line = false;  ///< No later word line couples to it.
    double draw = 0;         ///< Of its word line.
  };

  /// For one stratum, with the reads in the order of their offsets: the share of the cells that are
  /// wrong up to each read, and of those that are wrong from it on.
  struct Flips {
    std::vector<double> ending;
    std::vector<double> starting;
  };

  /// `plan` must be calibrated, and outlive this.
  explicit FrameCount(const StoragePlan& plan);

  /// Where word lines differ, they are studied at the whole draws from -11 to 11. This runs test
  /// cells, to add draws where the chance of failure changes fast, and to favour those that matter.
  void refine_draws();

  std::size_t pages() const { return pages_; }
  /// Rising. Where word lines are alike there is one.
  const std::vector<double>& draws() const { return draws_; }
  double share_of_last_line() const;
  /// The frames of a page: those on the last word line, the others, or both. They have no chances.
  std::vector<FrameKind> kinds() const;
  /// The units of a frame.
  double units() const;
  std::size_t unit_cells() const { return unit_cells_; }
  /// On one page.
  std::size_t unit_bits() const { return unit_bits_; }
  /// The place of each read, as they are tried, in the order of their offsets.
  const std::vector<std::size_t>& places() const { return places_; }

  /// Where word lines are alike, give it every stretch of a trial's read.
  void add(const StorageTrial::Line& line, double draw, Totals& totals) const;
  /// Otherwise this runs a block of its own, with word lines at all the draws.
  void add_block(Stream stream, Totals& totals) const;

  Bursts bursts(const Totals& totals, Stratum stratum, std::size_t place) const;
  /// Over pairs of neighbouring units, the product of their wrong bits.
  const Moments& products(const Totals& totals, Stratum stratum, std::size_t place) const;
  Flips flips(const Totals& totals, Stratum stratum) const;

 private:
  std::string key(Stratum stratum, std::string_view what) const;
  void add_test_lines(double draw, Totals& totals) const;
  /// Lists of kinds, each of which has an average that a study reports.
  std::vector<std::vector<FrameKind>> test_curves(const Totals& totals) const;
  /// Each draw once, and then more of those that matter.
  void schedule(const std::vector<std::vector<FrameKind>>& curves);
  void add_units(std::span<const float> states, std::span<const float> volts, Stratum stratum,
                 Totals& totals) const;

  const StoragePlan* plan_;
  std::size_t pages_;
  std::vector<double> draws_{0};
  std::vector<double> turns_;  ///< The draws that the word lines take, one after another.
  std::size_t parts_per_unit_ = 1;
  std::size_t unit_cells_;
  std::size_t unit_bits_;
  std::size_t inner_cells_;
  std::vector<std::size_t> places_;
  std::vector<std::shared_ptr<const WordFormat>> reads_;  ///< By place.
};

}  // namespace lrmsim
