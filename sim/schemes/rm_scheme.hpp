#pragma once

#include "sim/schemes/rank_spacing.hpp"
#include "sim/schemes/scheme.hpp"

namespace lrmsim {

/// Full rank modulation.
class RmScheme final : public Scheme {
 public:
  void declare(Parameters& parameters, Use use, const DeviceSettings& device) override;
  void review(Parameters& parameters, const DeviceSettings& device) const override;
  std::shared_ptr<const WordFormat> format(const DeviceSettings& device) const override;
  std::unique_ptr<Counter> counter(const DeviceSettings& device) const override;

 private:
  std::uint64_t n_ = 2;
  std::uint64_t per_rank_ = 1;
  bool writes_levels_ = false;
  RankSpacing spacing_;
};

}  // namespace lrmsim
