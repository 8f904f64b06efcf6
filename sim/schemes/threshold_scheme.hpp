#pragma once

#include "sim/schemes/scheme.hpp"

namespace lrmsim {

/// Conventional storage: a word is one cell, programmed to one of 2 to 16 levels.
class ThresholdScheme final : public Scheme {
 public:
  void declare(Parameters& parameters, Use use, const DeviceSettings& device) override;
  void review(Parameters& parameters, const DeviceSettings& device) const override;
  std::shared_ptr<const WordFormat> format(const DeviceSettings& device) const override;

 private:
  Levels levels_;
};

}  // namespace lrmsim
