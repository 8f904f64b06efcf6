#pragma once

#include <span>
#include <vector>

#include "models/parameters/parameters.hpp"

namespace lrmsim {

struct DeviceSettings;

/// The thresholds through which a chip ranks cells. A read shows only which read levels each cell
/// is above, at the cost of one sensing a read level. Without read levels, cells are compared
/// exactly.
class Ladder {
 public:
  /// Declares the section `ladder`, for a device whose window and levels are known.
  void declare(Parameters& parameters, const DeviceSettings& device);

  bool exact() const { return read_levels_.empty(); }
  bool follows_thresholds() const { return model_ == Model::kRetry; }
  std::span<const float> read_levels() const { return read_levels_; }
  std::size_t sensings() const { return exact() ? 1 : read_levels_.size(); }

  /// What a read shows of `volts`: a step for each read level below. The result lies in `scratch`,
  /// unless it is `volts` itself.
  std::span<const float> read(std::span<const float> volts, std::vector<float>& scratch) const;

  /// Lowers each voltage to the highest threshold under it, or to a step under the first.
  void round_down(std::span<float> volts) const;

 private:
  enum class Model { kNone, kEven, kRetry };

  void place_read_levels(const DeviceSettings& device);

  Model model_ = Model::kNone;
  double step_v_ = 0.1;  ///< An assumption.
  std::uint64_t settings_ = 8;
  double offset_v_ = 0;
  std::vector<float> read_levels_;
};

}  // namespace lrmsim
