#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "core/math/portable.hpp"
#include "sim/workloads/storage/error_count.hpp"
#include "sim/workloads/storage/watcher.hpp"

namespace lrmsim {
namespace {

/// Word lines are dealt into so many groups, and intervals rest on the spread between those.
constexpr std::uint64_t kGroups = 32;

/// Cells by output, then by written bit.
using Joint = std::vector<double>;

std::string soft_key(std::size_t page, std::uint64_t group) {
  return fmt::format("soft {} {}", page, group);
}

std::vector<Joint> groups_of(const Totals& totals, std::size_t page) {
  std::vector<Joint> groups;
  for (std::uint64_t group = 0; group < kGroups; ++group) {
    const Joint& counts = totals.histograms.at(soft_key(page, group)).values;
    if (!counts.empty()) groups.push_back(counts);
  }
  return groups;
}

Joint all_groups(const std::vector<Joint>& groups) {
  Joint all(groups[0].size());
  for (const Joint& group : groups) std::ranges::transform(all, group, all.begin(), std::plus());
  return all;
}

double cells_with_bit(const Joint& joint, std::size_t bit) {
  double cells = 0;
  for (std::size_t i = bit; i < joint.size(); i += 2) cells += joint[i];
  return cells;
}

/// The entropy of a bit that was seen so often as 0 and as 1, times those cells.
double entropy_sum(double zeros, double ones) {
  if (zeros <= 0 || ones <= 0) return 0;
  return zeros * portable::log2(1 + ones / zeros) + ones * portable::log2(1 + zeros / ones);
}

/// `ones` is the known share of written bits that are 1.
double information(const Joint& joint, double ones) {
  const double zero_weight = (1 - ones) / std::max(cells_with_bit(joint, 0), 1.0);
  const double one_weight = ones / std::max(cells_with_bit(joint, 1), 1.0);
  double left = 0;
  for (std::size_t i = 0; i < joint.size(); i += 2) {
    left += entropy_sum(zero_weight * joint[i], one_weight * joint[i + 1]);
  }
  return std::max(entropy_sum(1 - ones, ones) - left, 0.0);
}

/// By the jackknife. The lower end also allows for errors that are too rare to have been seen.
Metric information_metric(std::string name, const std::vector<Joint>& groups, double ones) {
  if (groups.empty()) return {std::move(name)};
  const Joint all = all_groups(groups);
  const double cells = std::accumulate(all.begin(), all.end(), 0.0);
  const double value = information(all, ones);
  const double most = entropy_sum(1 - ones, ones);
  if (groups.size() < 2) return {std::move(name), Estimate{value, 0, most}, {}, cells};
  const auto count = static_cast<double>(groups.size());
  double shift = 0;
  double squares = 0;
  for (Joint rest : groups) {
    std::ranges::transform(all, rest, rest.begin(), std::minus());
    const double change = information(rest, ones) - value;
    shift += change;
    squares += change * change;
  }
  const double variance = std::max(squares - shift * shift / count, 0.0) * (count - 1) / count;
  const double half = student_quantile(count - 1, 0.025) * std::sqrt(variance);
  const double bias = std::max(shift * (count - 1) / count, 0.0);
  const double unseen = entropy_sum(cells, binomial_interval(0, cells).high * cells) / cells;
  const double low = std::max(value - bias - std::hypot(half, unseen), 0.0);
  return {std::move(name),
          Estimate{value, low, std::max(std::min(value + half, most), value)},
          {},
          cells};
}

/// Senses each threshold at several offsets. A page's sensings cut the voltages into regions, and
/// its channel leads from the written bit to the region that the cell is found in.
class SoftRead final : public Watcher {
 public:
  explicit SoftRead(const StoragePlan& plan);

  Hooks watch(const Trial& trial) const override {
    // An odd stride gives each group every place in the block.
    return {.read = [&](const StorageTrial::Line& line) {
      add(line, trial.stream.trial * (lines_ | 1) + line.index, trial.totals);
    }};
  }
  /// The mutual information of each page, hard and soft.
  void report(const Totals& totals, Findings& findings) const override;
  /// The rows of channel.csv.
  void tables(const Totals& totals, const Sink& rows) const override;

 private:
  struct Page {
    std::vector<float> bits;             ///< Of each state.
    std::vector<float> edges;            ///< Where it senses, rising.
    std::vector<float> levels;           ///< The same as a read compares with them.
    std::vector<std::size_t> hard_bits;  ///< What a hard read gives in each region.
  };

  /// `unit` numbers the word line among those of all trials.
  void add(const StorageTrial::Line& line, std::uint64_t unit, Totals& totals) const;

  std::size_t lines_;
  std::vector<Page> pages_;
};

SoftRead::SoftRead(const StoragePlan& plan)
    : lines_(plan.lines()), pages_(page_count(plan.format->shape())) {
  const std::vector<std::size_t>& page_at = plan.format->shape().pages;
  const std::span<const float> thresholds = plan.format->read_thresholds();
  for (std::size_t index = 0; index < pages_.size(); ++index) {
    Page& page = pages_[index];
    page.bits = {0};
    std::vector<float> hard;
    for (std::size_t i = 0; i < page_at.size(); ++i) {
      page.bits.push_back(page_at[i] == index ? 1 - page.bits.back() : page.bits.back());
      if (page_at[i] == index && i < thresholds.size()) hard.push_back(thresholds[i]);
    }
    page.edges = hard;
    for (const float volts : hard) {
      for (const double offset : plan.soft_offsets_v) {
        page.edges.push_back(static_cast<float>(volts + offset));
      }
    }
    std::ranges::sort(page.edges);
    page.edges.erase(std::unique(page.edges.begin(), page.edges.end()), page.edges.end());
    page.hard_bits = {0};
    for (const float edge : page.edges) {
      page.levels.push_back(read_level(edge));
      const auto flips = static_cast<std::size_t>(std::ranges::count(hard, edge));
      page.hard_bits.push_back((page.hard_bits.back() + flips) % 2);
    }
  }
}

void SoftRead::add(const StorageTrial::Line& line, std::uint64_t unit, Totals& totals) const {
  FloatArray regions(line.volts.size());
  FloatArray bins(line.volts.size());
  for (std::size_t index = 0; index < pages_.size(); ++index) {
    const Page& page = pages_[index];
    quantize(regions, line.volts.data(), page.levels);
    look_up(bins, line.states.data(), page.bits);
    add_scaled(bins, {2}, regions.data());
    Joint& joint = totals.histograms[soft_key(index, unit % kGroups)].values;
    joint.resize(2 * page.hard_bits.size());
    for (const float bin : bins) joint[static_cast<std::size_t>(bin)] += 1;
  }
}

void SoftRead::report(const Totals& totals, Findings& findings) const {
  for (const bool soft : {false, true}) {
    for (std::size_t index = 0; index < pages_.size(); ++index) {
      const Page& page = pages_[index];
      std::vector<Joint> groups = groups_of(totals, index);
      for (Joint& group : std::span(groups).first(soft ? 0 : groups.size())) {
        Joint hard(4);
        for (std::size_t i = 0; i < group.size(); ++i)
          hard[2 * page.hard_bits[i / 2] + i % 2] += group[i];
        group = hard;
      }
      findings.metrics.push_back(information_metric(
          fmt::format("page_{}_{}_information_bits", index + 1, soft ? "soft" : "hard"), groups,
          sum(page.bits) / static_cast<double>(page.bits.size())));
    }
  }
}

void SoftRead::tables(const Totals& totals, const Sink& rows) const {
  for (std::size_t index = 0; index < pages_.size(); ++index) {
    const std::vector<float>& edges = pages_[index].edges;
    const std::vector<Joint> groups = groups_of(totals, index);
    for (std::size_t bin = 0; !groups.empty() && bin < groups[0].size(); ++bin) {
      const std::size_t region = bin / 2;
      const auto chance_of = [&](std::size_t bit) {
        Moments found;
        for (const Joint& group : groups)
          found.add(group[2 * region + bit], cells_with_bit(group, bit));
        return found;
      };
      // Half a cell more keeps the ratio finite where a region saw none.
      const auto smoothed = [](const Moments& m) { return (m.x + 0.5) / (m.y + 1); };
      const Moments found = chance_of(bin % 2);
      const Estimate chance = rate_interval(found, found.y);
      rows("channel", {{"page", static_cast<double>(index + 1)},
                       {"region", static_cast<double>(region)},
                       {"from_v", region > 0 ? edges[region - 1] : -HUGE_VAL},
                       {"to_v", region < edges.size() ? edges[region] : HUGE_VAL},
                       {"bit", static_cast<double>(bin % 2)},
                       {"probability", chance.value},
                       {"ci_low", chance.low},
                       {"ci_high", chance.high},
                       {"events", found.x},
                       {"samples", found.y},
                       {"llr", portable::log(smoothed(chance_of(0)) / smoothed(chance_of(1)))}});
    }
  }
}

}  // namespace

std::unique_ptr<Watcher> watch_soft_reads(const StoragePlan& plan) {
  return plan.soft_offsets_v.empty() ? nullptr : std::make_unique<SoftRead>(plan);
}

}  // namespace lrmsim
