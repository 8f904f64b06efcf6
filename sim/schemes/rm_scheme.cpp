#include <fmt/core.h>

#include "core/code/rank_gray_code.hpp"
#include "sim/schemes/rank_counter.hpp"
#include "sim/schemes/rank_spacing.hpp"
#include "sim/schemes/rm_format.hpp"
#include "sim/schemes/scheme.hpp"
#include "sim/schemes/threshold_format.hpp"

namespace lrmsim {
namespace {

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

void RmScheme::declare(Parameters& p, Use use, const DeviceSettings& device) {
  constexpr std::uint64_t kMostCells = 4096;
  p.whole({"n", "Cells in a permutation.", kRequired}, n_, 2, kMostCells);
  p.when(use == Use::kStorage, "workload.kind: storage", [&] {
    p.whole({"cells_per_rank", "How many of the n cells share each rank."}, per_rank_, 1,
            kMostCells / 2);
    p.check("cells_per_rank", [&] {
      if (n_ % per_rank_ == 0 && n_ > per_rank_) return;
      throw InputError(
          fmt::format("{} cells do not make two or more whole ranks of {}; set n to {}", n_,
                      per_rank_, std::max<std::uint64_t>(n_ / per_rank_, 2) * per_rank_));
    });
    p.choice(
        {"write",
         "`margins` puts each rank margin_v above the one below. `levels` writes it to the "
         "chip's usual level, in device.levels. `spread` shares the headroom under top_v among "
         "the ranks."},
        write_, {"margins", "levels", "spread"});
    spacing_.spreads = write_ == Write::kSpread;
    p.check("write", [&] {
      const std::size_t levels = device.levels.verify_v.size() + 1;
      if (!writes_levels() || levels == n_ / per_rank_) return;
      throw InputError(
          levels == 1
              ? "the device has no levels; give device.levels.verify_v, or a measured preset"
              : fmt::format("the device has {} levels, and the scheme {} ranks; set n to {}",
                            levels, n_ / per_rank_, levels * per_rank_));
    });
  });
  p.when(!writes_levels(), "no scheme.write: levels", [&] { spacing_.declare(p, device); });
}

void RmScheme::review(Parameters& p, const DeviceSettings& device) const {
  spacing_.review(p, device, n_ / per_rank_);
  if (writes_levels()) review_pulses(p, device, device.levels.verify_v);
  if (!writes_levels()) review_ladder(p, device);
  review_levels(p, writes_levels(), device.ladder.follows_thresholds());
}

std::shared_ptr<const WordFormat> RmScheme::format(const DeviceSettings& device) const {
  spacing_.check(device);
  return std::make_shared<RmFormat>(
      device, spacing_, n_, per_rank_,
      writes_levels() ? threshold_format(device, device.levels) : nullptr);
}

std::unique_ptr<Counter> RmScheme::counter(const DeviceSettings& device) const {
  spacing_.check(device);
  return std::make_unique<GrayCounter<RankGrayCode>>(RankGrayCode(n_), spacing_, device.ladder);
}

}  // namespace

std::shared_ptr<Scheme> make_rm_scheme() { return std::make_shared<RmScheme>(); }

}  // namespace lrmsim
