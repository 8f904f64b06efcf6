#include "sim/workloads/storage/page_failures.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/math/portable.hpp"
#include "core/stats/normal.hpp"

namespace lrmsim {
namespace {

/// How the unseen bursts of a sample are taken to thin out.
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
  double dispersion = 1;  ///< The variance of the errors over their mean.
};

/// Cells with few errors show little of their bursts, and are taken to burst no more than the cells
/// of the same page that have more errors.
Thinning thinning_of(const Bursts& sample, const std::vector<Bursts>& all) {
  std::size_t step = 0;
  for (const Bursts& other : all) step = std::gcd(step, other.step());
  Thinning found{std::max<std::size_t>(step, 1)};
  for (const Bursts& other : all) {
    if (other.errors_per_unit() < sample.errors_per_unit()) continue;
    found.decay = std::min(found.decay, other.most_decay(found.step));
  }
  return found;
}

double moment(const CountDistribution& pmf, int order) {
  double sum = 0;
  for (std::size_t j = 0; j < pmf.size(); ++j)
    sum += static_cast<double>(order == 1 ? j : j * j) * pmf[j];
  return sum;
}

/// Of the errors of neighbouring units, or 0 if the sample does not show one.
double covariance_of(const Moments& products, double mean, double variance) {
  constexpr double kSignificant = 3;
  if (products.y == 0) return 0;
  const double covariance = products.x / products.y - mean * mean;
  return std::abs(covariance) * std::sqrt(products.y) > kSignificant * variance ? covariance : 0;
}

/// A bound on the chance that something which the sample may not have met spoils a whole unit.
double chance_of_ruin(const StoragePlan& plan, const FrameCount& count,
                      const std::vector<Bursts>& all) {
  constexpr double kEnoughToBeSeen = 10;
  double units = 0;
  for (const Bursts& sample : all) units += sample.units();
  // Among thresholds an outlier is a single error.
  const double outlier = plan.format->shape().pages.empty()
                             ? plan.device.reach.outliers * static_cast<double>(count.unit_cells())
                             : 0;
  return chance_of_saturation(plan, count.unit_cells()) +
         (outlier * units < kEnoughToBeSeen ? outlier : 0);
}

Read read_of(const StoragePlan& plan, const FrameCount& count, const Bursts& sample,
             const Moments& products, const std::vector<Bursts>& all) {
  if (sample.units() == 0) return {};
  const std::size_t largest = count.unit_bits();
  const double units = count.units();
  const Decoder& decoder = *plan.ecc.decoder;
  const CountDistribution pmf = sample.pmf();
  const double mean = moment(pmf, 1);
  const double variance = moment(pmf, 2) - mean * mean;
  // The correction for neighbouring units is of the first order, so the ends allow for none of it
  // or twice as much.
  const double covariance = covariance_of(products, mean, variance);
  const auto fails = [&](const CountDistribution& unit, double side) {
    return decoder.fails(with_covariance(unit, covariance + side * std::abs(covariance)), units);
  };
  const Chance value = fails(pmf, 0);
  std::vector<double> effect = decoder.fails_given_one(pmf, units);
  // Near certainty the effects are lost in rounding, and the mean count decides.
  if (value.no < 1e-9 || value.yes == 0) std::iota(effect.begin(), effect.end(), 0.0);
  const CountDistribution low = sample.pmf_at_end(effect, false);
  const CountDistribution seen = sample.pmf_at_end(effect, true);

  const auto [step, decay] = largest > 1 ? thinning_of(sample, all) : Thinning{};
  CountDistribution high = sample.with_unseen(seen, step, decay);
  high.resize(largest + 1);
  // What is common is among the bursts that were seen.
  high.back() += std::min(chance_of_ruin(plan, count, all), 3 / sample.units());
  Read read{{value, fails(low, -1), fails(high, 1)}};
  // With no error at all, single ones are unseen too, and need no assumption.
  read.high_as_seen = fails(pmf.size() > 1 ? seen : sample.with_unseen(seen, step, 0), 1);
  if (pmf.size() == 1) return read;
  read.low_scale = moment(low, 1) / mean;
  read.high_scale = moment(seen, 1) / mean;
  read.dispersion = std::max((variance + 2 * covariance) / mean, 0.01);
  return read;
}

/// The chance that Poisson counts, `scale` times those seen, fail at each of these rising places.
double poisson_failure(const Decoder& decoder, const FrameCount::Flips& flips, double scale,
                       const std::vector<std::size_t>& places) {
  const double cells = scale * static_cast<double>(decoder.frame_bits());
  std::vector<double> ending(places.size());
  std::vector<double> starting(places.size());
  for (std::size_t place = 0; place < flips.ending.size(); ++place) {
    const auto earlier = std::ranges::upper_bound(places, place) - places.begin();
    const auto later = std::ranges::lower_bound(places, place) - places.begin();
    if (earlier > 0) *(ending.begin() + earlier - 1) += cells * flips.ending[place];
    if (later < std::ssize(places)) *(starting.begin() + later) += cells * flips.starting[place];
  }
  return decoder.fails_at_all(ending, starting);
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
  const auto poisson = [&](double scale, const std::vector<std::size_t>& places) {
    return poisson_failure(*plan.ecc.decoder, flips, scale, places);
  };
  // Of the frames that fail at the best read, the share that fail at all of them.
  const auto share = [&](double scale) {
    const double alone = poisson(scale, {best});
    return alone > 0 ? std::clamp(poisson(scale, tried) / alone, 1e-300, 1.0) : 1;
  };
  // Real counts are not Poisson's. The logarithm of the share may be off by as many times as their
  // variance is, or far in the tail as the logarithm of the best read's own chance.
  const double alone = poisson(1, {best});
  const double seen = all.chance.value.yes;
  const auto [least, most] = std::minmax(
      {1.0, 1 / all.dispersion,
       alone > 0 && alone < 0.1 && seen < 0.1 ? portable::log(seen) / portable::log(alone) : 1.0});
  const auto lower = [](Chance& chance, double by) {
    chance = {chance.yes * by, chance.no + chance.yes * (1 - by)};
  };
  const double at_high = portable::pow(share(all.high_scale), least);
  lower(all.chance.value, share(1));
  lower(all.chance.low, portable::pow(share(all.low_scale), most));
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

double chance_of_saturation(const StoragePlan& plan, std::size_t unit_cells) {
  const DeviceSettings& device = plan.device;
  if (!plan.format->verify_levels().empty() || device.erase_sigma_v == 0) return 0;
  const double safe_v = device.erased_top_v() + device.max_v - plan.format->shape().highest_v;
  return static_cast<double>(unit_cells) *
         normal_tail((safe_v - device.erase_mean_v) / device.erase_sigma_v);
}

PageFailures page_failures(const StoragePlan& plan, const FrameCount& count, const Totals& totals,
                           std::size_t page) {
  const std::size_t tries = count.places().size();
  std::vector<FrameCount::Stratum> strata;
  std::vector<std::vector<Bursts>> samples(tries);  // By place, then stratum.
  const std::vector<FrameKind> kinds = count.kinds();
  for (const FrameKind& kind : kinds) {
    for (const double draw : count.draws()) {
      const FrameCount::Stratum stratum{page, kind.last_line, draw};
      // A draw between the whole ones that has had no turn yet is interpolated across.
      if (draw != std::floor(draw) && count.bursts(totals, stratum, 0).units() == 0) continue;
      strata.push_back(stratum);
      for (std::size_t place = 0; place < tries; ++place)
        samples[place].push_back(count.bursts(totals, stratum, place));
    }
  }

  PageFailures found{kinds, kinds, std::vector(tries - 1, kinds)};
  for (std::size_t i = 0; i < strata.size(); ++i) {
    const auto add = [&](std::vector<FrameKind>& to, const SampledChance& chance) {
      FrameKind& kind = strata[i].last_line ? to.back() : to.front();
      kind.draws.push_back(strata[i].draw);
      kind.chances.push_back(chance);
    };
    std::vector<Read> reads;
    reads.reserve(tries);
    for (const std::vector<Bursts>& all : samples) {
      const Moments& products = count.products(totals, strata[i], reads.size());
      reads.push_back(read_of(plan, count, all[i], products, all));
    }
    found.complete &= samples[0][i].units() > 0;
    const FrameCount::Flips flips = count.flips(totals, strata[i]);
    const Read all = all_of_first(plan, count, reads, flips, tries, 0);
    add(found.failed, all.chance);
    add(found.as_seen, {all.chance.value, all.chance.low, all.high_as_seen});
    const double weight = count.draws().size() > 1 ? normal_density(strata[i].draw) : 1;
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
