#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "sim/fit/fit.hpp"
#include "sim/fit/hold_out.hpp"

namespace lrmsim::fit {
namespace {

struct Misses {
  std::vector<double> sizes;  ///< On the quantity's scale.

  double worst() const { return std::ranges::max(sizes); }
  double median() const {
    std::vector<double> sorted = sizes;
    std::ranges::sort(sorted);
    return (sorted[sorted.size() / 2] + sorted[(sorted.size() - 1) / 2]) / 2;
  }
};

std::string describe_miss(Quantity quantity, double size) {
  return quantity == Quantity::kMean ? fmt::format("{:.2g} V", size)
                                     : fmt::format("{:#.3g}x", std::exp(std::min(size, 700.0)));
}

std::string_view name_of(Quantity quantity) {
  return quantity == Quantity::kRate ? "rates" : quantity == Quantity::kMean ? "means" : "spreads";
}

double miss(const Row& row, double predicted) {
  return std::abs(row.miss(to_scale(row.quantity, predicted)));
}

/// What a fit may miss by before it is poor, at the median and at worst. A rate spans decades, and
/// a mean is set against the span of all means.
std::pair<double, double> tolerable(Quantity quantity, const Measurements& data) {
  if (quantity == Quantity::kRate) return {std::log(1.25), std::log(2.0)};
  if (quantity == Quantity::kSpread) return {std::log(1.1), std::log(1.3)};
  std::vector<double> means;
  for (const Row& row : data.rows) {
    if (row.quantity == quantity && row.usable() && !row.held_out)
      means.push_back(row.value.value_or(0));
  }
  const double span = std::max(std::ranges::max(means) - std::ranges::min(means), 1.0);
  return {0.01 * span, 0.04 * span};
}

void complain(Assessment& assessment, const std::string& text) {
  assessment.faults += (assessment.faults.empty() ? "" : "; ") + text;
}

void assess_rows(const Result& result, Quantity quantity, bool held_out, Assessment& assessment) {
  const Measurements& data = result.data;
  Misses model;
  Misses beyond_interval;
  Misses unchanged;
  Misses straight;
  std::size_t covered = 0;
  for (std::size_t i = 0; i < data.rows.size(); ++i) {
    const Row& row = data.rows[i];
    const std::optional<Estimate>& predicted = result.predicted[i];
    if (!predicted || row.quantity != quantity || row.held_out != held_out) continue;
    model.sizes.push_back(miss(row, predicted->value));
    const double value = row.value.value_or(0);
    const double nearest =
        std::clamp(predicted->value, row.low.value_or(value), row.high.value_or(value));
    beyond_interval.sizes.push_back(
        std::abs(to_scale(quantity, predicted->value) - to_scale(quantity, nearest)));
    covered += (row.is_bound() ? row.high >= predicted->low
                               : value >= predicted->low && value <= predicted->high)
                   ? 1
                   : 0;
    if (!held_out) continue;
    const Rivals rivals = rivals_for(data, row, result.held_key);
    if (rivals.unchanged) unchanged.sizes.push_back(miss(row, *rivals.unchanged));
    if (rivals.straight) straight.sizes.push_back(miss(row, *rivals.straight));
  }
  const auto add = [&](std::string_view by, const Misses& misses, const std::string& in_band) {
    if (misses.sizes.empty()) return;
    assessment.errors.push_back(
        {fmt::format("{} {}", held_out ? "held-out" : "fitted", name_of(quantity)), std::string(by),
         std::to_string(misses.sizes.size()), describe_miss(quantity, misses.median()),
         describe_miss(quantity, misses.worst()), in_band});
  };
  add("the model", model, std::to_string(covered));
  add("no further ageing", unchanged, "");
  add("a straight line on log-log axes", straight, "");
  if (held_out || model.sizes.empty()) return;
  const auto [median, worst] = tolerable(quantity, data);
  if (beyond_interval.median() <= median && beyond_interval.worst() <= worst) return;
  complain(
      assessment,
      fmt::format(
          "it misses the fitted {} by {} at the median and {} at worst, where {} and {} would pass",
          name_of(quantity), describe_miss(quantity, model.median()),
          describe_miss(quantity, model.worst()), describe_miss(quantity, median),
          describe_miss(quantity, worst)));
}

void confirm(const Result& result, Assessment& assessment) {
  // Twice a 95% interval leaves a chance of 1 in 10,000. The slack is for the quadrature, and for
  // thresholds that a study finds from a sample.
  constexpr double kWidening = 2;
  constexpr double kSlack = 0.05;
  constexpr double kSlackV = 0.005;
  std::size_t compared = 0;
  std::size_t apart = 0;
  Misses rates;
  for (std::size_t i = 0; i < result.simulated.size(); ++i) {
    const auto& simulated = result.simulated[i];
    const auto& predicted = result.predicted[i];
    if (!simulated || !predicted) continue;
    const Row& row = result.data.rows[i];
    const double slack = row.quantity == Quantity::kMean ? kSlackV : kSlack * predicted->value;
    const double gap = predicted->value - simulated->value;
    const double reach =
        gap > 0 ? simulated->high - simulated->value : simulated->value - simulated->low;
    ++compared;
    apart += std::abs(gap) > kWidening * reach + slack ? 1 : 0;
    if (row.quantity == Quantity::kRate && simulated->value > 0)
      rates.sizes.push_back(std::abs(std::log(predicted->value / simulated->value)));
  }
  if (compared == 0) {
    assessment.sentences.emplace_back("The fit ran on simulated cells throughout.");
    return;
  }
  assessment.sentences.push_back(fmt::format(
      "The fit ran on quadrature. Simulated cells confirm {} of {} rows{}.", compared - apart,
      compared,
      rates.sizes.empty() ? ""
                          : fmt::format(", and their rates differ by {:.1f}% at the median",
                                        100 * std::expm1(rates.median()))));
  if (apart > 0)
    complain(
        assessment,
        "simulated cells do not confirm every row, so go by the column `simulated` of fit.csv");
}

}  // namespace

Assessment assess(const Result& result) {
  Assessment assessment{
      {{"constant", "value", "95% interval", "fixed by the data"}},
      {{"rows", "predicted by", "count", "median miss", "worst miss", "in the band"}},
      result.remarks,
      "",
      ""};
  std::vector<std::string> loose;
  for (const FittedConstant& constant : result.constants) {
    assessment.constants.push_back({constant.name(), constant.value,
                                    constant.low + " to " + constant.high,
                                    constant.fixed_by_data ? "yes" : "no"});
    if (!constant.fixed_by_data) loose.push_back(constant.name());
  }
  if (!result.converged) {
    complain(assessment, "the search did not converge, so no constant counts as fixed by the data");
  } else if (!loose.empty()) {
    assessment.sentences.push_back(
        fmt::format("These were fitted, but the data leave them loose, so their intervals owe much "
                    "to the prior: {}.",
                    fmt::join(loose, ", ")));
  }
  for (const bool held_out : {false, true}) {
    for (const Quantity quantity : {Quantity::kRate, Quantity::kMean, Quantity::kSpread})
      assess_rows(result, quantity, held_out, assessment);
  }
  confirm(result, assessment);
  if (!assessment.faults.empty()) {
    assessment.complaint = "The fit is poor: " + assessment.faults +
                           ". Check the data's units, free other keys, or start nearer.";
  }
  return assessment;
}

}  // namespace lrmsim::fit
