#include "sim/schemes/scheme.hpp"
#include "sim/schemes/threshold_format.hpp"

namespace lrmsim {
namespace {

/// Conventional storage: a word is one cell, programmed to one of 2 to 16 levels.
class ThresholdScheme final : public Scheme {
 public:
  void declare(Parameters& parameters, Use use, const DeviceSettings& device) override;
  void review(Parameters& parameters, const DeviceSettings& device) const override;
  std::shared_ptr<const WordFormat> format(const DeviceSettings& device) const override;

 private:
  Levels levels_;
};

void ThresholdScheme::declare(Parameters& p, Use /*use*/, const DeviceSettings& device) {
  levels_ = device.levels;
  LevelSpan span;
  span.declare(p);
  // The chip's thresholds belong to its own levels.
  if (!levels_.read_v.empty() && (p.has("verify_v") || span.given())) levels_.read_v.clear();
  levels_.declare_voltages(
      p,
      {"verify_v",
       "The voltage that each level above the erased one is programmed to. Without it, a device "
       "with levels gives both this and the default of read_v.",
       levels_.verify_v.empty()},
      "");
  p.check(span.key(), [&] { span.stretch(levels_.verify_v); });
}

void ThresholdScheme::review(Parameters& p, const DeviceSettings& device) const {
  review_pulses(p, device, levels_.verify_v);
  p.idle("device.ladder", "it is for rank schemes; thresholds are read by scheme.read_v");
  if (p.has("scheme.verify_v")) {
    p.idle("device.levels.verify_v", "scheme.verify_v replaces it; remove one");
  }
  if (levels_.read_v != device.levels.read_v) {
    p.idle("device.levels.read_v", "the scheme's own levels or thresholds replace it; remove it");
  }
  constexpr std::size_t kTlcThresholds = 7;
  if (levels_.verify_v.size() != kTlcThresholds) {
    p.idle("device.levels.pages", "2-3-2 needs eight levels; remove it");
  }
}

std::shared_ptr<const WordFormat> ThresholdScheme::format(const DeviceSettings& device) const {
  return threshold_format(device, levels_);
}

}  // namespace

std::shared_ptr<Scheme> make_threshold_scheme() { return std::make_shared<ThresholdScheme>(); }

}  // namespace lrmsim
