#include "sim/fit/predictor.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <future>

#include "sim/study/runner.hpp"
#include "sim/workloads/storage/error_count.hpp"

namespace lrmsim::fit {
namespace {

template <class Body>
void for_each_in_parallel(std::size_t count, std::size_t threads, const Body& body) {
  std::atomic<std::size_t> next = 0;
  std::vector<std::future<void>> workers;
  while (workers.size() < std::min(threads, count)) {
    workers.push_back(std::async(std::launch::async, [&] {
      for (std::size_t i = next++; i < count; i = next++) body(i);
    }));
  }
  for (std::future<void>& worker : workers) worker.get();
}

std::optional<Estimate> estimate_in(const Findings& findings, const std::string& name) {
  const auto metric = std::ranges::find(findings.metrics, name, &Metric::name);
  if (metric == findings.metrics.end() || !metric->estimate || std::isnan(metric->estimate->value))
    return std::nullopt;
  return metric->estimate;
}

}  // namespace

Predictor::Predictor(config::PointReader& reader, const Measurements& data, const FreeKeys& free,
                     std::vector<std::size_t> rows, std::size_t threads, std::function<void()> tick)
    : reader_(&reader),
      data_(&data),
      free_(&free),
      rows_(std::move(rows)),
      threads_(threads),
      tick_(std::move(tick)),
      integrable_(data.conditions.size()),
      needs_line_spread_(data.conditions.size()) {
  for (const std::size_t index : rows_) {
    const Row& row = data.rows[index];
    if (std::ranges::count(conditions_, row.condition) == 0) conditions_.push_back(row.condition);
    if (row.metric == kLineSpread) needs_line_spread_[row.condition] = true;
  }
  const Vector start(free.constants().size());
  for (const std::size_t condition : conditions_) {
    const Figures figures = integrate(condition, start).value_or(Figures());
    integrable_[condition] = std::ranges::all_of(rows_, [&](std::size_t row) {
      return data.rows[row].condition != condition || figures.contains(data.rows[row].metric);
    });
  }
}

bool Predictor::simulates() const {
  return !std::ranges::all_of(rows_, [&](std::size_t row) { return integrates(row); });
}

Point Predictor::point(std::size_t condition, const Vector& x) const {
  std::vector<config::Node> values = data_->settings(condition);
  std::ranges::move(free_->settings(x), std::back_inserter(values));
  const std::lock_guard lock(reader_mutex_);
  return reader_->read(values).point;
}

std::optional<Figures> Predictor::integrate(std::size_t condition, const Vector& x) const {
  return point(condition, x).workload->integrate(needs_line_spread_[condition]);
}

std::vector<Findings> Predictor::run(std::span<const std::size_t> conditions,
                                     const Vector& x) const {
  tick_();
  std::vector<Findings> found(data_->conditions.size());
  if (conditions.empty()) return found;
  Study study;
  for (const std::size_t condition : conditions) study.points.push_back({point(condition, x), {}});
  run_study(study, {.threads = threads_, .on_progress = [&](const Progress&) { tick_(); }},
            [&](const PointResult& result) { found[conditions[result.index]] = result.findings; });
  return found;
}

std::vector<Vector> Predictor::predict(const std::vector<Vector>& xs) const {
  std::vector<std::size_t> integrated;
  std::vector<std::size_t> simulated;
  for (const std::size_t condition : conditions_)
    (integrable_[condition] ? integrated : simulated).push_back(condition);

  std::vector figures(xs.size(), std::vector<std::optional<Figures>>(data_->conditions.size()));
  for_each_in_parallel(xs.size() * integrated.size(), threads_, [&](std::size_t job) {
    const std::size_t condition = integrated[job % integrated.size()];
    try {
      figures[job / integrated.size()][condition] =
          integrate(condition, xs[job / integrated.size()]);
    } catch (const InputError&) {
      // These values are not allowed, and the figures stay absent.
    }
  });

  const auto values_at = [&](std::size_t i) {
    const std::vector<Findings> found = run(simulated, xs[i]);
    Vector values;
    for (const std::size_t index : rows_) {
      const Row& row = data_->rows[index];
      const std::optional<Figures>& exact = figures[i][row.condition];
      const std::optional<Estimate> sampled = estimate_in(found[row.condition], row.metric);
      if (!(exact && exact->contains(row.metric)) && !sampled) return Vector();
      double value = sampled ? sampled->value : exact->at(row.metric);
      // With no error seen, about half an error stands in.
      constexpr double kErrorsAtTheBound = 3.7;
      if (sampled && row.quantity == Quantity::kRate && value == 0)
        value = sampled->high / kErrorsAtTheBound / 2;
      values.push_back(to_scale(row.quantity, value));
    }
    return values;
  };
  std::vector<Vector> all;
  for (std::size_t i = 0; i < xs.size(); ++i) {
    try {
      all.push_back(values_at(i));
    } catch (const InputError&) {
      all.emplace_back();
    }
  }
  return all;
}

std::vector<std::optional<Estimate>> Predictor::simulate(const Vector& x) const {
  const std::vector<Findings> found = run(conditions_, x);
  std::vector<std::optional<Estimate>> estimates;
  estimates.reserve(rows_.size());
  for (const std::size_t row : rows_) {
    estimates.push_back(estimate_in(found[data_->rows[row].condition], data_->rows[row].metric));
  }
  return estimates;
}

}  // namespace lrmsim::fit
