#include "sim/schemes/tally_levels.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/math/portable.hpp"
#include "models/block.hpp"

namespace lrmsim {
namespace {

/// The value from `low` to `high` at which `is_past` turns true.
template <class Test>
double bisect(double low, double high, const Test& is_past) {
  for (int halving = 0; halving < 48; ++halving) {
    const double middle = (low + high) / 2;
    (is_past(middle) ? high : low) = middle;
  }
  return high;
}

/// A level's voltages. Each side has the sigma of a normal whose outermost cells lie as far out,
/// since it is the tails that err.
struct Spread {
  double mean = 0;
  double below = 0;
  double above = 0;
  double laplace_v =
      0;             ///< Read noise of this distribution reaches much further than its sigma says.
  double crowd = 0;  ///< The logarithm of how many such cells can each spoil a read.

  /// Where its tail is as thin as a normal one at z: upwards for z above 0, and otherwise
  /// downwards.
  double edge(double z) const {
    const double squares = z * z + (z < 0 ? 2 * crowd : 0);
    const double sigma = z > 0 ? above : below;
    // About -ln 2Q(z), for the normal tail Q.
    const double laplace = laplace_v * (squares / 2 + portable::log(1 + std::sqrt(squares)));
    return mean + std::copysign(std::sqrt(squares * sigma * sigma + laplace * laplace), z);
  }
};

Spread spread_of(std::span<const float> volts, NoiseModel noise) {
  constexpr std::size_t kOneIn = 256;
  constexpr double kTheirMeanSigmas = 2.97;
  std::vector<float> sorted(volts.begin(), volts.end());
  std::ranges::sort(sorted);
  const double mean = sum(sorted) / static_cast<double>(sorted.size());
  const auto sigma = [&](std::span<const float> outer) {
    const double own = (sum(outer) / static_cast<double>(outer.size()) - mean) / kTheirMeanSigmas;
    return std::max(std::sqrt(own * own + double{noise.sigma_v} * noise.sigma_v), 1e-5);
  };
  const std::size_t outer = sorted.size() / kOneIn;
  return {mean, sigma(std::span(sorted).first(outer)), sigma(std::span(sorted).last(outer)),
          noise.laplace_v};
}

/// A level as it is read when fresh and when aged.
using Looks = std::array<Spread, 2>;
/// The ages that one set of thresholds must serve, as indices of Looks.
using Ages = std::vector<std::size_t>;

class TestCells {
 public:
  TestCells(DeviceSettings device, const TallyDuty& duty)
      : device_(std::move(device)), age_(duty.age), crowd_(portable::log(duty.full_cells_at_risk)) {
    device_.pe_cycles = duty.wear;
    erased_ = measure(Block::kInhibit, false);
    for (std::size_t i = 0; i <= kGaps; ++i) {
      grid_[i] = measure(std::lerp(bottom(), device_.max_v, static_cast<double>(i) / kGaps), false);
    }
  }

  const Looks& erased() const { return erased_; }
  double bottom() const {
    return std::min(device_.erase_mean_v + 2 * device_.erase_sigma_v + device_.step_v,
                    device_.max_v - device_.step_v);
  }

  /// The lines go on past the grid's ends.
  Looks at(double verify_v, bool is_top) const {
    const double place = (verify_v - bottom()) / (device_.max_v - bottom()) * kGaps;
    const auto i = static_cast<std::size_t>(std::clamp(place, 0.0, kGaps - 1.0));
    const double share = place - static_cast<double>(i);
    Looks looks;
    for (std::size_t age = 0; age < looks.size(); ++age) {
      const Spread& low = grid_[i][age];
      const Spread& high = grid_[i + 1][age];
      const double within = std::clamp(share, 0.0, 1.0);
      looks[age] = {std::lerp(low.mean, high.mean, share), std::lerp(low.below, high.below, within),
                    std::lerp(low.above, high.above, within), low.laplace_v, is_top ? crowd_ : 0};
    }
    return looks;
  }

  /// Every voltage gets the same random numbers, which keeps the curves smooth. Each of the blocks
  /// is a word line with a pace of its own.
  Looks measure(double verify_v, bool through_ladder) const {
    constexpr std::size_t kBlocks = 16;
    constexpr std::size_t kCells = 128;
    const std::vector<float> targets(kCells, static_cast<float>(verify_v));
    std::array<std::vector<float>, 2> seen{std::vector<float>(kBlocks * kCells),
                                           std::vector<float>(kBlocks * kCells)};
    NoiseModel noise;
    for (std::size_t index = 0; index < kBlocks; ++index) {
      Block block(device_, kCells, kCells, Stream{0, index}.child("placing"));
      // The far tails of the read noise are known better from its distribution than from these few
      // cells.
      const bool by_model = !through_ladder && block.read_noise() != nullptr;
      if (by_model) noise = *block.read_noise();
      block.program(0, targets);
      for (std::vector<float>& volts : seen) {
        const std::span line(&volts[index * kCells], kCells);
        block.apparent_voltages(0, line);
        if (!by_model) block.add_noise(Sensing::kRead, 0, line);
        block.wait(age_);
      }
    }
    std::vector<float> read_levels;
    const auto look = [&](std::span<const float> volts) {
      return spread_of(through_ladder ? device_.ladder.read(volts, read_levels) : volts, noise);
    };
    return {look(seen[0]), look(seen[1])};
  }

 private:
  static constexpr std::size_t kGaps = 10;

  DeviceSettings device_;
  Duration age_;
  double crowd_;
  Looks erased_;
  std::array<Looks, kGaps + 1> grid_;
};

/// How far a level reaches at any of the ages: upwards for z above 0, and otherwise downwards.
double edge(const Looks& level, const Ages& ages, double z) {
  double reach = level[ages[0]].edge(z);
  for (const std::size_t age : ages) {
    const double here = level[age].edge(z);
    reach = z > 0 ? std::max(reach, here) : std::min(reach, here);
  }
  return reach;
}

constexpr double kLeastSigmas = 1e-3;
constexpr double kMostSigmas = 1e7;

/// Each level as low as it goes while z standard deviations clear of the one below. Past the
/// ceiling, they are only known to be too high.
std::vector<double> stack_levels(const TestCells& cells, std::span<const Ages> duties,
                                 std::size_t count, double z, double top_v) {
  std::vector<double> levels;
  for (Looks below = cells.erased(); levels.size() < count;
       below = cells.at(levels.back(), false)) {
    levels.push_back(
        bisect(levels.empty() ? cells.bottom() : levels.back(), top_v, [&](double verify_v) {
          return std::ranges::all_of(duties, [&](const Ages& ages) {
            return edge(cells.at(verify_v, levels.size() + 1 == count), ages, -z) >=
                   edge(below, ages, z);
          });
        }));
  }
  return levels;
}

std::vector<double> thresholds_between(const TestCells& cells, std::span<const double> verify_v,
                                       const Ages& ages) {
  std::vector<double> thresholds;
  Looks below = cells.erased();
  for (const double level : verify_v) {
    const Looks above = cells.at(level, thresholds.size() + 1 == verify_v.size());
    const double z = bisect(kLeastSigmas, kMostSigmas, [&](double sigmas) {
      return edge(below, ages, sigmas) > edge(above, ages, -sigmas);
    });
    thresholds.push_back((edge(below, ages, z) + edge(above, ages, -z)) / 2);
    below = above;
  }
  std::ranges::sort(thresholds);
  return thresholds;
}

}  // namespace

std::vector<double> even_levels(const DeviceSettings& device, std::size_t count) {
  const double floor = device.erased_top_v();
  const double gap =
      std::max((device.max_v - floor) / static_cast<double>(count), device.most_overshoot_v());
  std::vector<double> levels(count);
  for (std::size_t i = 0; i < count; ++i) levels[i] = floor + gap * static_cast<double>(i + 1);
  return levels;
}

std::vector<double> middle_thresholds(const DeviceSettings& device,
                                      std::span<const double> verify_v) {
  const bool lands_exactly = device.erase_sigma_v == 0 && device.step_sigma_v == 0 &&
                             !device.has_coarse_pulses() && device.offset_sigma_v == 0;
  std::vector<double> thresholds;
  double top = device.erased_top_v();
  for (double bottom : verify_v) {
    if (lands_exactly) {
      const double pulses = (bottom - device.erase_mean_v) / device.step_v;
      bottom = std::min(
          device.erase_mean_v + std::ceil(pulses * (1 - kVoltagePrecision)) * device.step_v,
          device.max_v);
    }
    thresholds.push_back((std::min(top, bottom) + bottom) / 2);
    top = lands_exactly ? bottom : bottom + device.most_overshoot_v();
  }
  return thresholds;
}

TallyLevels place_levels(const DeviceSettings& device, const TallyDuty& duty, std::size_t count,
                         std::vector<double> verify_v) {
  const TestCells cells(device, duty);
  const std::vector<Ages> duties =
      duty.follows_references ? std::vector<Ages>{{0}, {1}} : std::vector<Ages>{{0, 1}};
  if (verify_v.empty()) {
    const double past_v = device.max_v + device.step_v;
    const auto stack = [&](double z) { return stack_levels(cells, duties, count, z, past_v); };
    const auto too_high = [&](double z) { return stack(z).back() > device.max_v; };
    if (too_high(kLeastSigmas)) {
      verify_v = even_levels(device, count);  // The cells drift by more than any gaps could hold.
    } else {
      verify_v = stack(bisect(kLeastSigmas, kMostSigmas, too_high));
      for (double& volts : verify_v) volts = std::min(volts, device.max_v);
    }
  }
  TallyLevels placed{verify_v, thresholds_between(cells, verify_v, duties.front())};
  if (!duty.follows_references) return placed;
  placed.aged_read_v = thresholds_between(cells, verify_v, duties.back());
  const Looks full = cells.measure(verify_v.back(), true);
  placed.fresh_full_v = full[0].mean;
  placed.aged_full_v = full[1].mean;
  return placed;
}

}  // namespace lrmsim
