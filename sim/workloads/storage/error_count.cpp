#include "sim/workloads/storage/error_count.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/math/portable.hpp"
#include "sim/workloads/metrics.hpp"
#include "sim/workloads/storage/watcher.hpp"

namespace lrmsim {
namespace {

/// The wrong bits of the words that have a neighbour on the next word line.
constexpr std::string_view kInnerBits = "inner bits";

class Errors final : public Watcher {
 public:
  explicit Errors(const StoragePlan& plan)
      : plan_(plan),
        rates_(error_rates(plan.format->shape())),
        has_spread_(!plan.format->shape().pages.empty() && plan.lines() > 1 &&
                    !plan.device.reach.lines_are_alike()) {}

  Hooks watch(const Trial& trial) const override {
    const auto sums =
        std::make_shared<Sums>(Sums{{plan_, rates_}, std::vector<double>(plan_.lines())});
    return {.read = [=, this](const StorageTrial::Line& line) { add(line, *sums); },
            .ended = [=, this, &trial] { end(*sums, trial.totals); }};
  }

  void report(const Totals& totals, Findings& findings) const override {
    for (const ErrorRate& rate : rates_) {
      const Moments& moments = totals.moments.at(rate.key);
      findings.metrics.push_back(
          word_rate(plan_, rate.name, moments, moments.y / rate.samples_per_word));
    }
    if (has_spread_) {
      findings.metrics.emplace_back(ratio_metric(std::string(kLineSpread), totals, line_spread))
          .samples = totals.moments.at(kLineSpread).units;
    }
    note_last_line(plan_, totals, findings);
  }

 private:
  struct Sums {
    ErrorCount count;
    std::vector<double> by_line;
    double inner_bits = 0;
    std::vector<WordError> errors{};
  };

  void add(const StorageTrial::Line& line, Sums& sums) const {
    sums.errors.clear();
    plan_.format->score(line.states, line.volts, sums.errors);
    sums.by_line[line.index] += static_cast<double>(sums.errors.size());
    const std::size_t first_word = line.first_cell / plan_.format->shape().cells;
    for (const WordError& error : sums.errors) {
      sums.count.add_error(line.first_column + error.word, error);
      if (first_word + error.word < plan_.inner_words())
        sums.inner_bits += static_cast<double>(error.bits);
    }
  }

  void end(Sums& sums, Totals& totals) const {
    for (std::size_t first = 0; first < plan_.scored_words(); first += plan_.words_per_line)
      sums.count.add_line(std::min(plan_.words_per_line, plan_.scored_words() - first));
    sums.count.add_to(totals);
    totals.moments[kInnerBits].add(sums.inner_bits, static_cast<double>(plan_.inner_words()) *
                                                        plan_.format->shape().label_bits);
    sums.by_line.resize(plan_.scored_words() / plan_.words_per_line);
    const auto lines = static_cast<double>(sums.by_line.size());
    if (!has_spread_ || lines < 2) return;
    double all = 0;
    double squares = 0;
    for (const double count : sums.by_line) {
      all += count;
      squares += count * count;
    }
    // Pairs of errors on one word line, against pairs on two. That leaves out what counting adds.
    totals.moments[kLineSpread].add((squares - all) / lines,
                                    (all * all - squares) / lines / (lines - 1));
  }

  const StoragePlan& plan_;
  std::vector<ErrorRate> rates_;
  bool has_spread_;
};

}  // namespace

std::unique_ptr<Watcher> watch_errors(const StoragePlan& plan) {
  return std::make_unique<Errors>(plan);
}

std::string state_mean_name(std::size_t state) { return fmt::format("state_{}_mean_v", state); }
std::string state_sigma_name(std::size_t state) { return fmt::format("state_{}_sigma_v", state); }

double line_spread(double mean_square_over_squared_mean) {
  return std::sqrt(portable::log(std::max(mean_square_over_squared_mean, 1.0)));
}

Metric word_rate(const StoragePlan& plan, std::string name, const Moments& moments, double words) {
  const Reach& reach = plan.device.reach;
  const auto tied = static_cast<double>((reach.lines_are_alike() ? 1 : plan.words_per_line) *
                                        (reach.whole_column ? plan.lines() : 1));
  return rate_metric(std::move(name), moments, words / tied);
}

void note_last_line(const StoragePlan& plan, const Totals& totals, Findings& findings) {
  constexpr double kNotable = 0.1;
  constexpr double kEnoughErrors = 100;
  if (plan.leave_out_last_line || plan.most_lines == 1 || !plan.device.reach.earlier_line) return;
  const Moments& all = totals.moments.at("bits");
  const Moments& inner = totals.moments.at(kInnerBits);
  const double share = static_cast<double>(plan.words_per_line) / static_cast<double>(plan.words);
  const bool moves_rate = all.x >= kEnoughErrors && inner.y > 0 &&
                          std::abs(inner.x / inner.y / (all.x / all.y) - 1) > kNotable;
  if (share <= kNotable && !moves_rate) return;
  findings.add_note(fmt::format(
      "{:.0f}% of its words have no next word line to couple to them, so its rates depend on the "
      "trial's size; {}",
      100 * share,
      plan.lines() == 1 ? "raise workload.cells" : "set workload.last_word_line: left_out"));
}

std::size_t page_count(const WordFormat::Shape& shape) {
  return shape.pages.empty() ? 0 : std::ranges::max(shape.pages) + 1;
}

std::string page_rate_name(std::size_t page) { return fmt::format("page_{}_error_rate", page + 1); }

std::vector<ErrorRate> error_rates(const WordFormat::Shape& shape) {
  std::vector<ErrorRate> rates{{"raw_bit_error_rate", "bits", shape.label_bits},
                               {"word_error_rate", "words"}};
  const auto add = [&](const std::string& name) {
    rates.push_back({name, name, static_cast<double>(shape.cells)});
  };
  add("cell_error_rate");
  for (std::size_t i = 1; i <= shape.pages.size(); ++i)
    add(fmt::format("threshold_{}_error_rate", i));
  for (std::size_t page = 0; page < page_count(shape); ++page) add(page_rate_name(page));
  return rates;
}

ErrorCount::ErrorCount(const StoragePlan& plan, std::span<const ErrorRate> rates)
    : shape_(&plan.format->shape()), rates_(rates), width_(plan.words_per_line) {
  // Coupling ties a strip to the next along its edges only, which a wide strip makes negligible.
  constexpr std::size_t kLeastCells = 32;
  const std::size_t least = kLeastCells * std::max<std::size_t>(plan.device.reach.columns, 1);
  constexpr std::size_t kMostStrips = 16;
  const std::size_t strips = plan.device.reach.lines_are_alike()
                                 ? std::clamp<std::size_t>(plan.per_line() / least, 1, kMostStrips)
                                 : 1;
  width_ = (width_ + strips - 1) / strips;
  words_.resize(strips);
  events_.resize(strips * rates.size());
}

void ErrorCount::add_error(std::size_t column, const WordError& error, double weight) {
  double* const strip = &events_[column / width_ * rates_.size()];
  for_rates_of(*shape_, error, [&](std::size_t rate, std::size_t events) {
    strip[rate] += weight * static_cast<double>(events);
  });
}

void ErrorCount::add_line(std::size_t words) {
  for (std::size_t column = 0; column < words; column += width_) {
    words_[column / width_] += static_cast<double>(std::min(width_, words - column));
  }
}

void ErrorCount::add_to(Totals& totals) const {
  for (std::size_t rate = 0; rate < rates_.size(); ++rate) {
    Moments& moments = totals.moments[rates_[rate].key];
    for (std::size_t strip = 0; strip < words_.size(); ++strip) {
      if (words_[strip] == 0) continue;
      moments.add(events_[strip * rates_.size() + rate],
                  words_[strip] * rates_[rate].samples_per_word);
    }
  }
}

}  // namespace lrmsim
