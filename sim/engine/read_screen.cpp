#include "sim/engine/read_screen.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <utility>

#include "core/math/portable.hpp"
#include "sim/engine/hazard_kernel.hpp"

namespace lrmsim {
namespace {

// These weigh one kind of work against another, and no result depends on them.
/// A group with this hazard is quicker to sense in full, and it is for this many looks.
constexpr float kPlainHazard = 1 / NoiseTail::kUnit;
constexpr int kPlainLooks = 16;
/// If all groups are like that, the screen rests for this many.
constexpr int kRestingLooks = 128;
/// A group's drift is bounded once it has gone this many looks without a touch.
constexpr int kSettledLooks = 3;
/// A bound that leaves too little headroom is not tried again for this many looks.
constexpr int kPenaltyLooks = 256;

static_assert(kPlainHazard <= kNoHeadroom);

/// How far ahead to bound drift, on a clock that has moved from `last` to `now` in one look.
double lead(double last, double now) { return std::min(1024 * std::max(now - last, 0.0), now / 4); }

}  // namespace

ReadScreen::ReadScreen(Decisions decisions, Stream stream)
    : decisions_(std::move(decisions)),
      tail_(stream),
      shown_tail_(stream.child("shown")),
      gaps_(stream.child("gaps")),
      groups_((decisions_.cells + kScreenGroup - 1) / kScreenGroup),
      stand_ins_(decisions_.cells + 2 * decisions_.reach),
      slack_(decisions_.cells),
      hazards_(groups_.size() * kScreenGroup),
      revealed_(decisions_.cells) {
  draw_gap();
}

CellRange ReadScreen::cells_of(std::size_t group) const {
  return {group * kScreenGroup, std::min((group + 1) * kScreenGroup, decisions_.cells)};
}

int ReadScreen::grade_of(std::size_t cell) const {
  return NoiseTail::kLastGrade - std::countr_zero(static_cast<std::uint32_t>(hazards_[cell]));
}

bool ReadScreen::is_real(std::size_t cell) const {
  return revealed_[cell] != 0 || groups_[cell / kScreenGroup].plain_looks > 0;
}

void ReadScreen::draw_gap() {
  gap_ = static_cast<std::int64_t>(-portable::log(1 - gaps_.uniform()) / NoiseTail::kUnit);
}

void ReadScreen::adopt(const NoiseModel& model, const DeviceSettings& device) {
  tail_.set_model(model);
  // Ten times what floats can lose in a voltage, its bound, a radius or a grade.
  const double rounding = 10 * kVoltagePrecision;
  const double greatest_v =
      1 + std::abs(device.max_v) + std::abs(device.erase_mean_v) + device.erase_sigma_v;
  first_radius_v_ =
      static_cast<float>(tail_.first_radius_v() * (1 + rounding) + rounding * greatest_v);
  grades_per_volt_ = static_cast<float>((1 - rounding) / std::max(tail_.radius_step_v(), 1e-7));
}

void ReadScreen::renew_group(const Block& block, std::size_t index) {
  Group& group = groups_[index];
  const CellRange cells = cells_of(index);
  group.renewed_at = looks_;
  block.apparent_voltages(cells.first, stand_ins(cells));
  const std::span slack(&slack_[cells.first], cells.size());
  if (group.undisturbed < kSettledLooks || group.plain_looks > 0) {
    if (std::exchange(group.bounded, false)) std::ranges::fill(slack, 0.0F);
    unbounded_.cover(cells);
    return;
  }
  if (until_hours_ < 0) {
    until_hours_ = block.cells().hours + lead(last_hours_, block.cells().hours);
    until_reads_ = block.reads() + lead(last_reads_, block.reads());
  }
  block.bound_drift({until_hours_, until_reads_ - block.reads()}, cells.first, slack);
  group.bounded = true;
}

CellRange ReadScreen::renew(Block& block) {
  const CellRange all{0, decisions_.cells};
  CellRange touched = block.take_touched();
  touched.end = std::min(touched.end, all.end);  // The block may have flags too.
  if (touched.empty()) touched = {};
  if (std::exchange(forgotten_, false) || *block.read_noise() != tail_.model()) {
    touched = all;
    adopt(*block.read_noise(), block.device());
  }
  const bool expired =
      until_hours_ >= 0 && (touched.size() >= all.size() || block.cells().hours > until_hours_ ||
                            block.reads() > until_reads_);
  if (expired) until_hours_ = -1;
  CellRange due = std::exchange(unbounded_, {});
  due.cover(expired ? all : touched);
  CellRange renewed;
  for (std::size_t index = due.first / kScreenGroup; index * kScreenGroup < due.end; ++index) {
    Group& group = groups_[index];
    const CellRange cells = cells_of(index);
    const bool hit = touched.first < cells.end && cells.first < touched.end;
    if (group.bounded && !hit && !expired && group.plain_looks == 0) continue;
    group.undisturbed = std::min(group.undisturbed + 1, hit ? 0 : kSettledLooks);
    if (group.plain_looks > 0) --group.plain_looks;
    renew_group(block, index);
    renewed.cover(cells);
  }
  last_hours_ = block.cells().hours;
  last_reads_ = block.reads();
  return renewed;
}

void ReadScreen::grade_group(std::size_t index) {
  Group& group = groups_[index];
  const CellRange cells = cells_of(index);
  const float hazard = grade_cells({&decisions_, stand_ins(cells).data(), &slack_[cells.first],
                                    first_radius_v_, grades_per_volt_},
                                   cells.size(), &hazards_[cells.first]);
  const bool plain = hazard >= kPlainHazard;
  hazard_ -= group.hazard;
  group.hazard = plain ? 0 : static_cast<std::int64_t>(hazard);
  hazard_ += group.hazard;
  if (!plain) return;
  group.plain_looks = group.bounded ? 1 : kPlainLooks;
  if (group.bounded) group.undisturbed = -kPenaltyLooks;
  unbounded_.cover(cells);
}

void ReadScreen::grade(CellRange renewed) {
  plain_groups_.clear();
  if (renewed.empty()) return;
  const std::size_t n = decisions_.cells;
  const std::size_t reach = decisions_.reach;
  for (std::size_t i = 0; i < reach; ++i) {
    stand_ins_[i] = stand_ins_[n + i];
    stand_ins_[reach + n + i] = stand_ins_[reach + i];
  }
  const bool wraps = renewed.first < reach || renewed.end + reach > n;
  const CellRange near =
      wraps ? CellRange{0, n} : CellRange{renewed.first - reach, renewed.end + reach};
  for (std::size_t index = near.first / kScreenGroup; index * kScreenGroup < near.end; ++index) {
    if (groups_[index].plain_looks == 0 && (reach > 0 || is_current(index))) grade_group(index);
    if (groups_[index].plain_looks > 0) plain_groups_.push_back(index);
  }
}

void ReadScreen::reveal(std::size_t cell, float noise, std::span<float> volts) {
  volts[cell] = noise;
  revealed_[cell] = 1;
  revealed_list_.push_back(cell);
}

CellRange ReadScreen::add_true_voltages(const Block& block, std::span<float> volts) {
  // A cell and its rivals take one short vector, which is as quick as one cell.
  std::array<float, kFewElements> truth{};
  CellRange known;
  CellRange changed;
  std::ranges::sort(revealed_list_);
  for (const std::size_t cell : revealed_list_) {
    changed.cover({cell, cell + 1});
    if (is_current(cell / kScreenGroup)) {
      volts[cell] += stand_ins_[decisions_.reach + cell];
      continue;
    }
    if (cell >= known.end) {
      known = {cell, std::min(cell + truth.size(), decisions_.cells)};
      block.apparent_voltages(cell, {truth.data(), known.size()});
    }
    volts[cell] += truth[cell - known.first];
  }
  return changed;
}

void ReadScreen::pick_loud(std::size_t index, std::span<float> volts) {
  const CellRange cells = cells_of(index);
  std::int64_t left = groups_[index].hazard;
  for (std::size_t cell = cells.first; left > gap_; ++cell) {
    const auto hazard = static_cast<std::int64_t>(hazards_[cell]);
    left -= hazard;
    gap_ -= hazard;
    if (gap_ >= 0) continue;
    draw_gap();
    if (const auto noise = tail_.loud(grade_of(cell))) reveal(cell, *noise, volts);
  }
  gap_ -= left;
}

void ReadScreen::reveal_rivals(CellRange cells, std::span<float> volts) {
  const std::size_t n = decisions_.cells;
  for (std::size_t distance = 1; distance <= decisions_.reach; ++distance) {
    for (std::size_t rival : {cells.first + n - distance, cells.end - 1 + distance}) {
      if (rival >= n) rival -= n;
      if (!is_real(rival)) reveal(rival, tail_.quiet(grade_of(rival)), volts);
    }
  }
}

CellRange ReadScreen::look(Block& block, std::span<float> volts, CellRange outdated) {
  if (resting_ > 0) {
    if (--resting_ == 0) wake();
    block.sense(Sensing::kRead, 0, volts);
    return {0, volts.size()};
  }
  for (const std::size_t cell : revealed_list_) revealed_[cell] = 0;
  revealed_list_.clear();
  ++looks_;
  CellRange changed = renew(block);
  grade(changed);
  outdated.cover(changed);
  std::ranges::copy(stand_ins(outdated), volts.subspan(outdated.first).begin());

  if (hazard_ > gap_) {
    for (std::size_t index = 0; index < groups_.size(); ++index) pick_loud(index, volts);
  } else {
    gap_ -= hazard_;
  }
  for (const std::size_t index : plain_groups_) {
    const CellRange cells = cells_of(index);
    const std::span<float> part = volts.subspan(cells.first, cells.size());
    if (!is_current(index)) block.apparent_voltages(cells.first, part);
    block.add_noise(Sensing::kRead, cells.first, part);
    changed.cover(cells);
  }
  // Only now is it known which cells are quiet.
  for (std::size_t i = 0, loud = revealed_list_.size(); i < loud; ++i) {
    reveal_rivals({revealed_list_[i], revealed_list_[i] + 1}, volts);
  }
  for (const std::size_t index : plain_groups_) reveal_rivals(cells_of(index), volts);
  if (!revealed_list_.empty()) changed.cover(add_true_voltages(block, volts));
  if (plain_groups_.size() == groups_.size() &&
      std::ranges::all_of(groups_, [](const Group& group) { return group.plain_looks > 1; })) {
    resting_ = kRestingLooks;
  }
  return changed;
}

void ReadScreen::wake() {
  forget();
  for (Group& group : groups_) group.plain_looks = 1;
}

void ReadScreen::complete(const Block& block, std::span<float> volts) {
  shown_tail_.set_model(tail_.model());
  for (std::size_t cell = 0; cell < volts.size(); ++cell) {
    if (is_real(cell)) continue;
    block.apparent_voltages(cell, volts.subspan(cell, 1));
    volts[cell] += shown_tail_.quiet(grade_of(cell));
  }
}

}  // namespace lrmsim
