#pragma once

#include <span>
#include <vector>

#include "models/parameters/parameters.hpp"

namespace lrmsim {

struct DeviceSettings;

/// The thresholds through which a chip ranks cells. A read shows only which rungs each cell is
/// above, at the cost of one sensing a rung. Without rungs, cells are compared exactly.
class Ladder {
 public:
  /// Declares the section `ladder`, for a device whose window and levels are known.
  void declare(Parameters& parameters, const DeviceSettings& device);

  bool exact() const { return rungs_.empty(); }
  bool follows_thresholds() const { return model_ == Model::kRetry; }
  std::span<const float> rungs() const { return rungs_; }
  std::size_t sensings() const { return exact() ? 1 : rungs_.size(); }

  /// What a read shows of `volts`: a step for each rung below. The result lies in `scratch`, unless
  /// it is `volts` itself.
  std::span<const float> read(std::span<const float> volts, std::vector<float>& scratch) const;

  /// Lowers each voltage to the highest threshold under it, or to a step under the first.
  void round_down(std::span<float> volts) const;

 private:
  enum class Model { kNone, kEven, kRetry };

  void place_rungs(const DeviceSettings& device);

  Model model_ = Model::kNone;
  double step_v_ = 0.1;  ///< An assumption.
  std::uint64_t settings_ = 8;
  double offset_v_ = 0;
  std::vector<float> rungs_;
};

}  // namespace lrmsim
