#pragma once

#include <optional>

#include "sim/schemes/scheme.hpp"

namespace lrmsim {

/// The conventional counter, also called a unary counter.
class TallyScheme final : public Scheme {
 public:
  void declare(Parameters& parameters, Use use, const DeviceSettings& device) override;
  void review(Parameters& parameters, const DeviceSettings& device) const override;
  std::unique_ptr<Counter> counter(const DeviceSettings& device) const override;
  std::optional<Alternative> untuned() const override;

 private:
  void declare_placing(Parameters& parameters);
  std::uint64_t base_cells() const;

  std::uint64_t n_ = 2;
  std::uint64_t levels_ = 16;
  std::optional<std::uint64_t> base_cells_;
  std::vector<double> verify_v_;
  std::vector<double> read_v_;
  std::optional<Duration> placed_age_;
  std::optional<double> placed_wear_;
  std::uint64_t reference_cells_ = 0;
};

}  // namespace lrmsim
