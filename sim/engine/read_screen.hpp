#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "models/block.hpp"
#include "models/noise_tail.hpp"
#include "sim/engine/decisions.hpp"

namespace lrmsim {

/// Reads a block's first cells so that every decision has the distribution of Block::sense, without
/// working out the cells that are far from all of them.
///
/// Such a cell shows a stand-in: its apparent voltage at some recent time. While its drift since
/// then and its noise stay within its headroom, that decides as the real value would. Drift is
/// bounded up to a horizon. Noise that leaves the headroom is found by skipping from one NoiseTail
/// candidate to the next; that cell and those within its reach then show real values.
class ReadScreen {
 public:
  ReadScreen(Decisions decisions, Stream stream);

  /// Needs block.read_noise(). `volts` holds an earlier look at the block, and `outdated` the cells
  /// that were returned by that look and all since. Returns the cells that may differ from the
  /// stand-ins of the previous look.
  CellRange look(Block& block, std::span<float> volts, CellRange outdated);

  /// Gives real values to the cells that the last look left as stand-ins. No decision changes, and
  /// nor does any later look.
  void complete(const Block& block, std::span<float> volts);

  /// For a look at another block.
  void forget() { forgotten_ = true; }

 private:
  /// kScreenGroup cells.
  struct Group {
    std::uint64_t renewed_at = 0;  ///< The look at which its stand-ins were true.
    std::int64_t hazard = 0;       ///< In NoiseTail's units; 0 while it is sensed in full.
    int undisturbed = 0;           ///< Looks since it was touched, less any penalty.
    int plain_looks = 0;           ///< For this many more, it is sensed in full.
    bool bounded = false;          ///< Its slack holds up to the horizon.
  };

  CellRange cells_of(std::size_t group) const;
  std::span<float> stand_ins(CellRange cells) {
    return {&stand_ins_[decisions_.reach + cells.first], cells.size()};
  }
  void adopt(const NoiseModel& model, const DeviceSettings& device);
  CellRange renew(Block& block);
  void renew_group(const Block& block, std::size_t index);
  void grade_group(std::size_t index);
  void grade(CellRange renewed);
  void pick_loud(std::size_t index, std::span<float> volts);
  void reveal_rivals(CellRange cells, std::span<float> volts);
  /// Leaves the cell its noise alone, for `add_true_voltages`.
  void reveal(std::size_t cell, float noise, std::span<float> volts);
  CellRange add_true_voltages(const Block& block, std::span<float> volts);
  bool is_current(std::size_t group) const { return groups_[group].renewed_at == looks_; }
  bool is_real(std::size_t cell) const;
  int grade_of(std::size_t cell) const;
  void draw_gap();
  /// Has the next look grade all groups afresh.
  void wake();

  Decisions decisions_;
  NoiseTail tail_;
  NoiseTail shown_tail_;  ///< For `complete` alone.
  Engine gaps_;
  std::int64_t gap_ = 0;  ///< The hazard to pass over before the next candidate.
  float first_radius_v_ = 0;
  float grades_per_volt_ = 0;
  bool forgotten_ = true;
  int resting_ = 0;  ///< For this many more looks, all cells are sensed in full.
  std::uint64_t looks_ = 0;
  double last_hours_ = 0;
  double last_reads_ = 0;
  // The horizon. It has no time until some group needs it.
  double until_hours_ = -1;
  double until_reads_ = 0;
  CellRange unbounded_;      ///< Holds the groups that are renewed at each look.
  std::int64_t hazard_ = 0;  ///< Of all the groups.

  std::vector<Group> groups_;
  std::vector<float> stand_ins_;  ///< With the ring's other end again on either side.
  std::vector<float> slack_;
  std::vector<float> hazards_;
  std::vector<std::uint8_t> revealed_;  ///< By cell, for the last look.
  std::vector<std::size_t> revealed_list_;
  std::vector<std::size_t> plain_groups_;  ///< Those of the last look.
};

}  // namespace lrmsim
