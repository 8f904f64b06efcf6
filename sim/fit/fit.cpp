#include "sim/fit/fit.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/text/scalars.hpp"
#include "sim/config/warnings.hpp"
#include "sim/fit/fitted_device.hpp"
#include "sim/fit/free_keys.hpp"
#include "sim/fit/hold_out.hpp"
#include "sim/fit/posterior.hpp"

namespace lrmsim::fit {
namespace {

/// The search takes about this share of the time, and the simulated cells the rest.
constexpr double kSearchShare = 0.8;

template <class Test>
std::vector<std::size_t> usable_rows(const Measurements& data, const Test& test) {
  std::vector<std::size_t> rows;
  for (std::size_t i = 0; i < data.rows.size(); ++i) {
    if (data.rows[i].usable() && test(data.rows[i])) rows.push_back(i);
  }
  return rows;
}

/// As a run would warn of them: keys of the study, columns and free keys that change nothing.
std::vector<std::string> idle_settings(config::PointReader& reader, const Measurements& data,
                                       const FreeKeys& free) {
  config::Warnings warnings;
  for (std::size_t condition = 0; condition < data.conditions.size(); ++condition) {
    std::vector<config::Node> values = data.settings(condition);
    std::ranges::move(free.settings(Vector(free.constants().size())), std::back_inserter(values));
    config::Reading reading = reader.read(values).reading;
    // The range that was measured is about to change, but the study's tables are not.
    std::erase_if(reading.warnings, [&](const config::Remark& remark) {
      const auto* const setting = reading.find(remark.path);
      return setting == nullptr || !setting->is_table;
    });
    for (config::Setting& setting : reading.settings) {
      setting.is_default &=
          std::ranges::count(free.constants(), setting.path, &FreeKeys::Constant::key) == 0;
    }
    warnings.add(reading);
  }
  return warnings.lines();
}

std::vector<FittedConstant> constants_of(const FreeKeys& free, const Posterior& posterior) {
  constexpr double kStep = 1e-4;
  constexpr int kDigits = 5;
  constexpr int kEndDigits = 3;
  const Vector values = free.values(posterior.x);
  const std::size_t count = values.size();
  const auto quantity = [&](std::size_t i) {
    return free.constants()[i].is_positive ? Quantity::kSpread : Quantity::kMean;
  };
  Matrix gradients(count, Vector(count));
  for (std::size_t j = 0; j < count; ++j) {
    Vector x = posterior.x;
    x[j] += kStep;
    const Vector moved = free.values(x);
    for (std::size_t i = 0; i < count; ++i) {
      gradients[i][j] =
          (to_scale(quantity(i), moved[i]) - to_scale(quantity(i), values[i])) / kStep;
    }
  }
  std::vector<FittedConstant> constants;
  for (std::size_t i = 0; i < count; ++i) {
    const FreeKeys::Constant& constant = free.constants()[i];
    const double variance = variance_along(posterior.covariance, gradients[i]);
    double prior = 0;
    for (const double slope : gradients[i]) prior += slope * slope;
    const auto end = [&](double side) {
      // A value at the end of its range has no slope, and could be anywhere.
      const double reach = prior > 0 ? posterior.reach(variance) : 1e9;
      const double value = from_scale(quantity(i), to_scale(quantity(i), values[i]) + side * reach);
      return free.text(i, std::clamp(value, constant.bounds.min, constant.bounds.max),
                       kEndDigits + (reach < 0.03 ? 2 : 0));
    };
    // The data fix a constant if they at least halve its prior's standard deviation. An item of a
    // list shares the prior of those before it, so they must also do that for its own step.
    const double own = gradients[i][i] * gradients[i][i];
    const bool fixed =
        posterior.converged &&
        (4 * variance < own || (4 * variance < prior && 4 * posterior.covariance[i][i] < 1));
    constants.push_back(
        {constant.key, constant.item, free.text(i, values[i], kDigits), end(-1), end(1), fixed});
  }
  return constants;
}

void predict_rows(const Predictor& all, const Posterior& posterior, Result& result) {
  const Linearised model = linearise(all, posterior.x);
  const std::vector<std::optional<Estimate>> simulated = all.simulate(posterior.x);
  result.predicted.resize(result.data.rows.size());
  result.simulated.resize(result.data.rows.size());
  for (std::size_t i = 0; i < all.rows().size(); ++i) {
    const std::size_t index = all.rows()[i];
    const Row& row = result.data.rows[index];
    const double scatter = posterior.scatter[static_cast<std::size_t>(row.quantity)];
    double variance = variance_along(posterior.covariance, model.gradient(i)) + scatter * scatter;
    const auto add = [&](const Estimate& estimate) {
      const double sigma = sigma_on_scale(row.quantity, estimate);
      variance += sigma * sigma;
    };
    if (row.low && row.high && !row.is_bound()) add({row.value.value_or(0), *row.low, *row.high});
    if (all.integrates(index)) {
      result.simulated[index] = simulated[i];
    } else if (const auto& sampled = simulated[i]) {
      add(*sampled);
    }
    const double reach = posterior.reach(variance);
    result.predicted[index] = {from_scale(row.quantity, model.values[i]),
                               from_scale(row.quantity, model.values[i] - reach),
                               from_scale(row.quantity, model.values[i] + reach)};
  }
}

}  // namespace

std::string FittedConstant::name() const { return item ? fmt::format("{}.{}", key, *item) : key; }

Result fit_device(const Request& request) {
  config::PointReader reader(request.config, request.overrides, request.config_text);
  Result result;
  Measurements& data = result.data = read_measurements(request.data);
  const config::Node* const name = reader.document().base.child("name");
  result.name = name != nullptr ? name->text : request.data.filename().string();

  const config::PointReader::Made study = reader.read({});
  for (const char* const key : {"scheme.lowest_verify_v", "scheme.highest_verify_v"}) {
    const config::Setting* const end = study.reading.find(key);
    if (end == nullptr || end->text == "none") continue;
    throw InputError(std::string(key) +
                     ": the fitted device would not keep it; give the levels as scheme.verify_v");
  }
  const FitSettings settings = read_fit_settings(reader.document(), study.reading);
  const FreeKeys free(settings, study.reading, data.keys);
  review_measurements(reader, data);
  result.held_key = hold_out(request.hold_out, data);
  convert_to_volts(settings, reader, data);
  result.remarks = account_of(data);
  request.on_account(result.remarks);
  if (settings.free_is_default && study.reading.preset->is_preset && !request.hold_out.empty()) {
    result.remarks.emplace_back(
        "The starting values are a weak prior. If the preset was fitted to the held-out rows, they "
        "are no fair test.");
  }
  result.warnings = data.warnings;
  std::ranges::move(idle_settings(reader, data, free), std::back_inserter(result.warnings));

  double done = 0;
  std::string_view work = "fitting";
  const auto tick = [&] { request.on_progress(done, work); };
  const Predictor fitted(reader, data, free,
                         usable_rows(data, [](const Row& row) { return !row.held_out; }),
                         request.threads, tick);
  const Predictor all(reader, data, free, usable_rows(data, [](const Row&) { return true; }),
                      request.threads, tick);
  const Posterior posterior =
      find_posterior(fitted, data, free.constants().size(), request.most_rounds,
                     [&](double share) { done = kSearchShare * share; });
  done = kSearchShare;
  work = "confirming on simulated cells";
  result.converged = posterior.converged;
  result.constants = constants_of(free, posterior);
  predict_rows(all, posterior, result);

  std::vector<Conditions> met;
  for (const std::size_t row : fitted.rows()) {
    if (const auto one = fitted.point(data.rows[row].condition, posterior.x).workload->conditions())
      met.push_back(*one);
  }
  describe_device(reader, study.reading, met, result);
  record_poor_fit(study.reading, assess(result).faults, result);
  if (const std::optional<double> volts = free.raised_ceiling(posterior.x)) {
    *std::ranges::find(result.device, kCeiling, &DeviceKey::path) = {
        std::string(kCeiling), format_number(*volts), "assumed; raised to clear the fitted levels"};
  }
  return result;
}

}  // namespace lrmsim::fit
