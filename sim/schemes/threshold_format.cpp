#include "sim/schemes/threshold_format.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <functional>

#include "core/math/portable.hpp"
#include "sim/schemes/word_format.hpp"

namespace lrmsim {
namespace {

/// With fewer errors than this, their least count says more about luck than about the threshold.
constexpr double kEnoughErrors = 60;

/// An exponential through the points at which a tail has 300 and 15 cells left.
struct Tail {
  double edge;   ///< Where 15 are left, in bins.
  double scale;  ///< In bins.

  /// `left` falls along the tail.
  template <class Iterator>
  Tail(Iterator begin, Iterator end) {
    const auto place = [&](double cells) {
      return static_cast<double>(
          std::find_if(begin, end, [&](double left) { return left <= cells; }) - begin);
    };
    constexpr double kInner = 300;
    constexpr double kOuter = 15;
    edge = place(kOuter);
    scale = std::max(edge - place(kInner), 0.5) / portable::log(kInner / kOuter);
  }
};

/// The voltage that best tells the states below `state` from the others.
double best_threshold(const Calibration& seen, std::size_t state) {
  Histogram low;
  Histogram high;
  for (std::size_t s = 0; s < seen.states.size(); ++s) (s < state ? low : high) += seen.states[s];
  const std::int64_t first = std::min(low.first, high.first);
  const auto edges = static_cast<std::size_t>(std::max(low.end(), high.end()) - first) + 1;

  // The errors of each kind with the threshold at each edge, summed from the small end.
  std::vector<double> too_high(edges);
  std::vector<double> too_low(edges);
  for (std::size_t i = 1; i < edges; ++i) {
    const std::size_t down = edges - 1 - i;
    too_high[down] = too_high[down + 1] + low.at(first + static_cast<std::int64_t>(down));
    too_low[i] = too_low[i - 1] + high.at(first + static_cast<std::int64_t>(i - 1));
  }
  std::vector<double> errors(edges);
  std::transform(too_high.begin(), too_high.end(), too_low.begin(), errors.begin(), std::plus());
  const auto best = std::min_element(errors.begin(), errors.end());

  double edge = 0;
  if (seen.weighted || *best >= kEnoughErrors) {
    const auto past = std::find_if(best, errors.end(), [&](double e) { return e > *best; });
    edge = static_cast<double>(best - errors.begin()) + static_cast<double>(past - best - 1) / 2;
    if (seen.weighted) {
      // Without noise a state ends abruptly, and a sliver of it may lie unseen in the next bin.
      // Biasing cannot find that sliver either, so keep a bin away from such an end.
      const std::int64_t bin = first + static_cast<std::int64_t>(edge);
      edge += (low.at(bin - 1) > *best ? 1 : 0) - (high.at(bin) > *best ? 1 : 0);
    }
  } else {
    // Where the two tails, carried on, are equally dense.
    const Tail a(too_high.begin(), too_high.end());
    const Tail b(too_low.rbegin(), too_low.rend());
    const double b_edge = static_cast<double>(edges - 1) - b.edge;
    edge = (b.scale * a.edge + a.scale * b_edge +
            a.scale * b.scale * portable::log(b.scale / a.scale)) /
           (a.scale + b.scale);
  }
  return (static_cast<double>(first) + edge) * seen.bin_v;
}

constexpr float kUnreachable = 1e30F;

using ChunkBits = std::array<std::uint64_t, kChunk / 64>;

/// Calls body(place) for each. In one loop, the processor guesses wrong once, not for each word.
template <class Body>
void for_set_bits(ChunkBits& bits, const Body& body) {
  std::uint32_t words = 0;
  for (std::size_t i = 0; i < bits.size(); ++i) words |= std::uint32_t{bits[i] != 0} << i;
  while (words != 0) {
    const auto i = static_cast<std::size_t>(std::countr_zero(words));
    body(64 * i + static_cast<std::size_t>(std::countr_zero(bits[i])));
    bits[i] &= bits[i] - 1;
    words ^= std::uint32_t{bits[i] == 0} << i;
  }
}

class ThresholdFormat final : public WordFormat {
 public:
  ThresholdFormat(const DeviceSettings& device, const Levels& given) {
    const std::vector<double>& verify_v = given.verify_v;
    for (const double volts : given.read_v) add_threshold(volts);
    const std::size_t levels = verify_v.size() + 1;
    for (const double volts : verify_v) targets_.push_back(static_cast<float>(volts));
    // Only a cell that was programmed can be over-programmed, and only towards a higher level.
    too_high_.assign(levels, kUnreachable);
    for (std::size_t level = 1; level + 1 < levels; ++level) {
      too_high_[level] = verify_level(targets_[level + 1], kUnreachable);
    }
    constexpr double kCalibrationBins = 4096;
    const double bin_v = (verify_v.back() - device.erase_mean_v) / kCalibrationBins;
    shape_ = {.states = levels,
              .information_bits = portable::log2(static_cast<double>(levels)),
              .label_bits = label_bits(levels),
              .comparisons = static_cast<double>(levels - 1),
              .highest_v = verify_v.back() + device.most_overshoot_v(),
              .calibration_bin_v = given.read_v.empty() ? bin_v : 0,
              .sensings = levels - 1,
              .has_levels = true,
              .pages = given.page_of_thresholds()};
    for (const std::size_t page : shape_.pages) labels_.push_back(labels_.back() ^ (1U << page));
  }

  void choose(Draws& uniform, std::span<float> states) const override {
    // A uniform number has 24 bits, which is several cells' worth if the levels are a power of 2.
    const std::size_t share = std::has_single_bit(shape_.states) ? 4 : 1;
    for_chunks(states.size(), [&](std::size_t first, std::size_t count) {
      const std::size_t each = (count + share - 1) / share;
      const std::span<float> rest = uniform.take(each);
      for (std::size_t done = 0; done < count; done += each) {
        peel_digit(states.subspan(first + done, std::min(each, count - done)), rest.data(),
                   static_cast<float>(shape_.states));
      }
    });
  }

  std::vector<float> deepest() const override { return {static_cast<float>(shape_.states - 1)}; }

  Written write(Block& block, std::size_t first, std::span<const float> states) const override {
    const std::size_t width = std::min(block.batch_width(), states.size());
    alignas(64) std::array<float, kChunk> chunk;  // Spares each word line an aligned allocation.
    FloatArray line(width > kChunk ? width : 0);
    float* const buffer = line.empty() ? chunk.data() : line.data();
    Written written{.highest_target_v = targets_.back(), .pass_rounds = {0}};
    for (std::size_t done = 0; done < states.size(); done += width) {
      const std::span targets(buffer, std::min(width, states.size() - done));
      look_up(targets, &states[done], targets_);
      const Programmed batch = block.program(first + done, targets);
      written.pulses += batch.pulses;
      written.gain_v += batch.gain_v;
      written.pass_rounds[0] =
          std::max(written.pass_rounds[0], static_cast<float>(batch.longest_train));
    }
    return written;
  }

  void score(std::span<const float> states, std::span<const float> sensed,
             std::vector<WordError>& errors) const override {
    for_chunks(states.size(), [&](std::size_t first, std::size_t count) {
      ChunkBits wrong;
      compare_levels(sensed.subspan(first, count), &states[first], read_levels_, wrong);
      for_set_bits(wrong, [&](std::size_t offset) {
        const std::size_t i = first + offset;
        std::uint32_t read = 0;
        for (const float level : read_levels_) read += sensed[i] > level ? 1U : 0U;
        const auto written = static_cast<std::uint32_t>(states[i]);
        const auto [low, high] = std::minmax(read, written);
        // Neighbouring levels differ in one page, and popcount may be a library call.
        const int bits = high - low == 1 ? 1 : std::popcount(labels_[low] ^ labels_[high]);
        errors.push_back({i, static_cast<std::size_t>(bits), 1, low, high});
      });
    });
  }

  std::size_t overprogrammed(std::span<const float> states,
                             std::span<const float> volts) const override {
    std::size_t found = 0;
    for_chunks(states.size(), [&](std::size_t first, std::size_t count) {
      ChunkBits over;
      compare_above_entry(volts.subspan(first, count), &states[first], too_high_, over);
      for (const std::uint64_t bits : over) {
        if (bits != 0) found += static_cast<std::size_t>(std::popcount(bits));
      }
    });
    return found;
  }

  std::shared_ptr<const WordFormat> calibrated(const Calibration& seen) const override {
    std::vector<double> best;
    for (std::size_t level = 1; level < shape_.states; ++level) {
      best.push_back(best_threshold(seen, level));
    }
    return read_at(best);
  }

  std::shared_ptr<const WordFormat> read_at(std::span<const double> thresholds) const override {
    const auto moved = std::make_shared<ThresholdFormat>(*this);
    moved->read_v_.clear();
    moved->read_levels_.clear();
    for (const double volts : thresholds) moved->add_threshold(volts);
    return moved;
  }

  std::span<const float> read_thresholds() const override { return read_v_; }
  std::span<const float> verify_levels() const override { return std::span(targets_).subspan(1); }

 private:
  void add_threshold(double volts) {
    read_v_.push_back(static_cast<float>(volts));
    read_levels_.push_back(read_level(volts));
  }

  std::vector<float> targets_{Block::kInhibit};
  std::vector<unsigned> labels_{0};  ///< Of each level, a bit for each page.
  std::vector<float> too_high_;
  std::vector<float> read_v_;
  std::vector<float> read_levels_;
};

}  // namespace

std::shared_ptr<const WordFormat> threshold_format(const DeviceSettings& device,
                                                   const Levels& levels) {
  if (levels.verify_v.front() <= device.erase_mean_v) {
    throw InputError(fmt::format("erased cells are at {} V already; start verify_v higher",
                                 device.erase_mean_v));
  }
  return std::make_shared<ThresholdFormat>(device, levels);
}

}  // namespace lrmsim
