#include "sim/workloads/storage/error_count.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "sim/workloads/rare/weighted_rates.hpp"

namespace lrmsim {

std::size_t page_count(const WordFormat::Shape& shape) {
  return shape.pages.empty() ? 0 : std::ranges::max(shape.pages) + 1;
}

std::string page_rate_name(std::size_t page) { return fmt::format("page_{}_error_rate", page + 1); }

std::vector<ErrorRate> error_rates(const WordFormat::Shape& shape) {
  std::vector<ErrorRate> rates{{"raw_bit_error_rate", "bits", std::string(kHits), shape.label_bits},
                               {"word_error_rate", "words", std::string(kHits)}};
  const auto add = [&](const std::string& name) {
    rates.push_back(
        {name, name, fmt::format("{} {}", kHits, name), static_cast<double>(shape.cells)});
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
