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
  enum class Write { kMargins, kLevels, kSpread };

  bool writes_levels() const { return write_ == Write::kLevels; }

  std::uint64_t n_ = 2;
  std::uint64_t per_rank_ = 1;
  Write write_ = Write::kMargins;
  RankSpacing spacing_;
};

}  // namespace lrmsim
