#pragma once

#include "sim/schemes/scheme.hpp"

namespace lrmsim {

/// Conventional storage: a word is one cell, programmed to one of 2 to 16 levels.
class ThresholdScheme final : public Scheme {
 public:
  void declare(Parameters& parameters, Use use) override;
  std::shared_ptr<const WordFormat> format(const DeviceSettings& device) const override;
  std::span<const double> fixed_levels() const override { return verify_v_; }

 private:
  std::vector<double> verify_v_;
  std::vector<double> read_v_;  ///< Empty for the optimal ones.
};

}  // namespace lrmsim
