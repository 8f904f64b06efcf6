#include "sim/workloads/storage/page_failures.hpp"

#include <algorithm>
#include <numeric>

#include "core/math/portable.hpp"
#include "core/stats/normal.hpp"

namespace lrmsim {
namespace {

/// How the unseen clumps of a sample are taken to thin out.
struct Thinning {
  std::size_t step = 1;
  double decay = 1;
};

/// What one read of one stratum does to a frame.
struct Read {
  SampledChance chance{{0, 1}, {0, 1}, {1, 0}};
  Chance high_as_seen{1, 0};
  double low_scale = 1;  ///< Of the errors at the lower end, over those seen.
  double high_scale = 1;
};

/// Cells with few errors show little of their clumps, and are taken to clump no more than the cells
/// of the same page that have more errors.
Thinning thinning_of(const Clumps& sample, const std::vector<Clumps>& all) {
  std::size_t step = 0;
  for (const Clumps& other : all) step = std::gcd(step, other.step());
  Thinning found{std::max<std::size_t>(step, 1)};
  for (const Clumps& other : all) {
    if (other.errors_per_unit() < sample.errors_per_unit()) continue;
    found.decay = std::min(found.decay, other.most_decay(found.step));
  }
  return found;
}

double mean_count(const CountLaw& law) {
  double mean = 0;
  for (std::size_t j = 0; j < law.size(); ++j) mean += static_cast<double>(j) * law[j];
  return mean;
}

Read read_of(const StoragePlan& plan, const FrameCount& count, const Clumps& sample,
             const std::vector<Clumps>& all) {
  if (sample.units() == 0) return {};
  const std::size_t largest = count.unit_bits();
  const double units = static_cast<double>(plan.ecc.frame_bits()) / static_cast<double>(largest);
  const auto fails = [&](const CountLaw& law) { return overrun(law, units, plan.ecc.t); };
  const CountLaw law = sample.law();
  const Chance value = fails(law);
  std::vector<double> effect = overrun_given_one(law, units, plan.ecc.t);
  // Near certainty the effects are lost in rounding, and the mean count decides.
  if (value.no < 1e-9 || value.yes == 0) std::iota(effect.begin(), effect.end(), 0.0);
  const CountLaw low = sample.law_at_end(effect, false);
  const CountLaw seen = sample.law_at_end(effect, true);

  const auto [step, decay] = largest > 1 ? thinning_of(sample, all) : Thinning{};
  CountLaw high = sample.with_unseen(seen, step, decay);
  // A crush that is common is among the clumps that were seen.
  const double crush = std::min(chance_of_crush(plan, count.unit_cells()), 3 / sample.units());
  high.resize(largest + 1);
  high.back() += crush;
  Read read{{value, fails(low), fails(high)}};
  // With no error at all, single ones are unseen too, and need no assumption.
  read.high_as_seen = fails(law.size() > 1 ? seen : sample.with_unseen(seen, step, 0));
  if (law.size() == 1) return read;
  read.low_scale = mean_count(low) / mean_count(law);
  read.high_scale = mean_count(seen) / mean_count(law);
  return read;
}

/// Of the frames that fail at the read `best`, the share that fail at all of `tried`. Both are
/// places in the order of offsets, and a frame holds `cells` cells.
double share_failing_all(const FrameCount::Flips& flips, double cells, std::size_t t,
                         const std::vector<std::size_t>& tried, std::size_t best) {
  const auto chance = [&](const std::vector<std::size_t>& places) {
    std::vector<double> ending(places.size());
    std::vector<double> starting(places.size());
    for (std::size_t place = 0; place < flips.ending.size(); ++place) {
      const auto earlier = std::ranges::upper_bound(places, place) - places.begin();
      const auto later = std::ranges::lower_bound(places, place) - places.begin();
      if (earlier > 0) *(ending.begin() + earlier - 1) += cells * flips.ending[place];
      if (later < std::ssize(places)) *(starting.begin() + later) += cells * flips.starting[place];
    }
    return overrun_of_all(ending, starting, t);
  };
  const double alone = chance({best});
  return alone > 0 ? std::min(chance(tried) / alone, 1.0) : 1;
}

/// The first `tries` reads together. Below the chance `negligible`, the best of them stands in.
Read all_of_first(const StoragePlan& plan, const FrameCount& count, const std::vector<Read>& reads,
                  const FrameCount::Flips& flips, std::size_t tries, double negligible) {
  const auto first = std::span(count.places()).first(tries);
  const std::size_t best = std::ranges::min(first, {}, [&](std::size_t place) {
    return std::pair(reads[place].chance.value.yes, -reads[place].chance.value.no);
  });
  Read all = reads[best];
  std::vector<std::size_t> tried;
  std::ranges::copy_if(first, std::back_inserter(tried), [&](std::size_t place) {
    return reads[place].chance.low.no > 1e-9 * all.chance.low.yes;
  });
  if (tried.size() < 2 || all.chance.value.yes <= negligible) return all;
  std::ranges::sort(tried);
  const auto share = [&](double scale) {
    return share_failing_all(flips, scale * static_cast<double>(plan.ecc.frame_bits()), plan.ecc.t,
                             tried, best);
  };
  const auto lower = [](Chance& chance, double by) {
    chance = {chance.yes * by, chance.no + chance.yes * (1 - by)};
  };
  const double at_high = share(all.high_scale);
  lower(all.chance.value, share(1));
  lower(all.chance.low, share(all.low_scale));
  lower(all.chance.high, at_high);
  lower(all.high_as_seen, at_high);
  return all;
}

SampledChance any_of_frames(SampledChance chance, double frames) {
  for (Chance* const end : {&chance.value, &chance.low, &chance.high}) {
    const double none = end->no > 1e-300 ? portable::pow(end->no, frames) : 0;
    *end = {end->yes < 1e-9 ? frames * end->yes : 1 - none, none};
  }
  return chance;
}

}  // namespace

double chance_of_crush(const StoragePlan& plan, std::size_t unit_cells) {
  const DeviceSettings& device = plan.device;
  if (!plan.format->verify_levels().empty() || device.erase_sigma_v == 0) return 0;
  const double harmless_v = device.erased_top_v() + device.max_v - plan.format->shape().highest_v;
  return static_cast<double>(unit_cells) *
         normal_tail((harmless_v - device.erase_mean_v) / device.erase_sigma_v);
}

PageFailures page_failures(const StoragePlan& plan, const FrameCount& count, const Totals& totals,
                           std::size_t page) {
  const std::size_t tries = count.places().size();
  std::vector<FrameCount::Stratum> strata;
  std::vector<std::vector<Clumps>> samples(tries);  // By place, then stratum.
  const double last_share = count.share_of_last_line();
  for (const bool last_line : {false, true}) {
    if (last_share == (last_line ? 0 : 1)) continue;
    for (std::size_t draw = 0; draw < count.draws(); ++draw) {
      strata.push_back({page, last_line, draw});
      for (std::size_t place = 0; place < tries; ++place) {
        samples[place].push_back(count.clumps(totals, strata.back(), place));
      }
    }
  }

  PageFailures found{{}, {}, std::vector<std::vector<FrameKind>>(tries - 1)};
  for (std::size_t i = 0; i < strata.size(); ++i) {
    const auto add = [&](std::vector<FrameKind>& kinds, const SampledChance& chance) {
      if (strata[i].draw == 0)
        kinds.push_back(
            {strata[i].last_line ? last_share : 1 - last_share, {}, strata[i].last_line});
      kinds.back().by_line.push_back(chance);
    };
    std::vector<Read> reads;
    reads.reserve(tries);
    for (const std::vector<Clumps>& all : samples)
      reads.push_back(read_of(plan, count, all[i], all));
    found.complete &= samples[0][i].units() > 0;
    const FrameCount::Flips flips = count.flips(totals, strata[i]);
    const Read all = all_of_first(plan, count, reads, flips, tries, 0);
    add(found.failed, all.chance);
    add(found.as_seen, {all.chance.value, all.chance.low, all.high_as_seen});
    const double weight = count.draws() > 1 ? normal_density(line_draw(strata[i].draw)) : 1;
    const double never_noticed = 1e-9 / weight;
    for (std::size_t made = 1; made < tries; ++made) {
      add(found.retried[made - 1],
          any_of_frames(all_of_first(plan, count, reads, flips, made, never_noticed).chance,
                        static_cast<double>(plan.ecc.frames_per_page)));
    }
  }
  return found;
}

}  // namespace lrmsim
