#pragma once

#include "models/kernels/pulse_train.hpp"
#include "models/mechanism.hpp"

namespace lrmsim {

/// The base of mechanisms that add a fresh, scaled draw to every sensing of a cell.
class ReadNoise : public Mechanism {
 public:
  ReadNoise(std::string_view name, Distribution distribution)
      : read_draws_(name, distribution), verify_{{}, {{}, distribution}, {{}, distribution}} {}

  std::vector<RareDraw> rare_draws() const override;
  void start(const Cells& cells, Stream stream) override;
  void add_noise(const Cells& cells, Sensing sensing, std::size_t first,
                 std::span<float> volts) override;
  VerifyNoise* noise() override { return &verify_; }

 protected:
  /// From now on the scale is coefficient * wear^exponent.
  void set_scale(const Cells& cells, double coefficient, double exponent) {
    verify_.scale.update(cells, coefficient, exponent);
  }

 private:
  CellDraws read_draws_;
  VerifyNoise verify_;  ///< Reads have its scale too.
};

}  // namespace lrmsim
