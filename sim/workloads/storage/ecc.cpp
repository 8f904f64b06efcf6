#include "sim/workloads/storage/ecc.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace lrmsim {
namespace {

/// It mends up to t wrong bits of a frame, and fails on more.
class Bch final : public Decoder {
 public:
  void declare(Parameters& p) override {
    p.whole({"data_bits", "The bits of a frame, without parity."}, data_bits_, 1, 1 << 20);
    p.whole({"t", "The most wrong bits that the code mends in a frame."}, t_, 0, kMostCorrected);
  }
  void check_retry() const override {
    if (t_ <= kMostCorrectedWithRetry) return;
    throw InputError(
        fmt::format("read retry needs a t of {} at most; lower ecc.t", kMostCorrectedWithRetry));
  }

  std::uint64_t data_bits() const override { return data_bits_; }
  std::uint64_t frame_bits() const override {
    std::uint64_t m = 1;
    while (std::uint64_t{1} << m <= data_bits_ + m * t_) ++m;
    return data_bits_ + m * t_;
  }

  Chance fails(const CountDistribution& unit, double units) const override {
    return overrun(unit, units, t_);
  }
  std::vector<double> fails_given_one(const CountDistribution& unit, double units) const override {
    return overrun_given_one(unit, units, t_);
  }
  double fails_at_all(std::span<const double> ending,
                      std::span<const double> starting) const override {
    return overrun_of_all(ending, starting, t_);
  }

 private:
  // The work of the failure's chance grows as the square of t, and with retries as its cube.
  static constexpr std::uint64_t kMostCorrected = 512;
  static constexpr std::uint64_t kMostCorrectedWithRetry = 128;

  std::uint64_t data_bits_ = 8192;
  std::uint64_t t_ = 40;
};

constexpr std::size_t kMostRetries = 31;

void declare_retry(Parameters& p, Ecc& ecc) {
  p.any_numbers({"retry_offsets_v",
                 "Read retry: while a frame fails, it is read with its thresholds moved by the "
                 "next of these."},
                ecc.retry_offsets_v, {-100, 100});
  p.when(!ecc.retry_offsets_v.empty(), "ecc.retry_offsets_v", [&] {
    p.any_numbers({"retry_scale", "For each threshold, the share of an offset that it moves by."},
                  ecc.retry_scale, {-100, 100});
    p.whole({"frames_per_page", "A page is read again until so many frames have all decoded."},
            ecc.frames_per_page, 1, 4096);
  });
  p.check("retry_offsets_v", [&] {
    std::vector<double> offsets = ecc.offsets_v();
    std::ranges::sort(offsets);
    if (std::ranges::adjacent_find(offsets) != offsets.end()) {
      throw InputError("the first read is at 0, and no read is made twice; remove 0 or the repeat");
    }
    if (ecc.retry_offsets_v.size() > kMostRetries) {
      throw InputError(fmt::format("too many; give {} at most", kMostRetries));
    }
    if (offsets.size() > 1) ecc.decoder->check_retry();
  });
}

}  // namespace

void Ecc::declare(Parameters& p) {
  const std::vector<std::pair<std::string, std::shared_ptr<Decoder>>> kinds{
      {"bch", std::make_shared<Bch>()},
  };
  std::vector<std::string> names{"none"};
  for (const auto& kind : kinds) names.push_back(kind.first);
  std::size_t chosen = 0;
  p.choice({"kind", "`bch` gives the share of frames that a BCH code fails on."}, chosen, names);
  for (const auto& kind : kinds) {
    p.when(kind.first == names[chosen], "ecc.kind: " + kind.first, [&] {
      kind.second->declare(p);
      decoder = kind.second;
      declare_retry(p, *this);
    });
  }
}

void Ecc::check(Parameters& p, const WordFormat& format) const {
  if (retry_offsets_v.empty()) return;
  const std::size_t thresholds = format.shape().pages.size();
  p.check("ecc.retry_scale", [&] {
    if (thresholds == 0 || retry_scale.empty() || retry_scale.size() == thresholds) return;
    throw InputError(fmt::format("give {} numbers, one for each threshold", thresholds));
  });
  p.check("ecc.retry_offsets_v", [&] {
    if (thresholds == 0) {
      throw InputError(
          "ranks have no thresholds to move; remove it, or use scheme.kind: threshold");
    }
    // The chance that all reads fail is worked out for bits that flip once at most.
    const auto [least, most] = std::ranges::minmax(offsets_v());
    const std::span<const float> at =
        format.read_thresholds().empty() ? format.verify_levels() : format.read_thresholds();
    for (std::size_t i = 0; i + 2 < thresholds; ++i) {
      const double swept = std::max(least * scale(i), most * scale(i)) -
                           std::min(least * scale(i + 2), most * scale(i + 2));
      if (swept < at[i + 2] - at[i]) continue;
      throw InputError(
          fmt::format("thresholds {} and {} would pass over the same cells; use smaller offsets",
                      i + 1, i + 3));
    }
  });
}

std::vector<double> Ecc::offsets_v() const {
  std::vector<double> offsets{0};
  offsets.insert(offsets.end(), retry_offsets_v.begin(), retry_offsets_v.end());
  return offsets;
}

}  // namespace lrmsim
