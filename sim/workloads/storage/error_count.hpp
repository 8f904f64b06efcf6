#pragma once

#include <bit>
#include <string>
#include <vector>

#include "sim/workloads/experiment.hpp"
#include "sim/workloads/storage/storage_plan.hpp"

namespace lrmsim {

/// Ranks have none.
std::size_t page_count(const WordFormat::Shape& shape);
std::string page_rate_name(std::size_t page);
std::string state_mean_name(std::size_t state);
std::string state_sigma_name(std::size_t state);

/// The standard deviation of the logarithm of a word line's error rate, taking that as lognormal.
inline constexpr std::string_view kLineSpread = "word_line_spread";
double line_spread(double mean_square_over_squared_mean);

/// A rate among so many words, which are independent unless word lines differ.
Metric word_rate(const StoragePlan& plan, std::string name, const Moments& moments, double words);

/// Adds a note if the words without a next word line are many, or move the error rate.
void note_last_line(const StoragePlan& plan, const Totals& totals, Findings& findings);

/// A bit for each page that a cell reads wrong on.
inline unsigned wrong_pages(const WordFormat::Shape& shape, const WordError& error) {
  unsigned pages = 0;
  for (std::size_t i = error.first_threshold; i < error.end_threshold; ++i)
    pages ^= 1U << shape.pages[i];
  return pages;
}

struct ErrorRate {
  std::string name;
  std::string key;  ///< Of its moments in Totals.
  double samples_per_word = 1;
};

/// Those of bits, words and cells, and then of each threshold and each page.
std::vector<ErrorRate> error_rates(const WordFormat::Shape& shape);

/// Calls body(rate, events) for each of those rates that the error counts in, by its index.
template <class Body>
void for_rates_of(const WordFormat::Shape& shape, const WordError& error, const Body& body) {
  constexpr std::size_t kFirstThreshold = 3;
  body(0, error.bits);
  body(1, 1);
  body(2, error.cells);
  for (std::size_t i = error.first_threshold; i < error.end_threshold; ++i)
    body(kFirstThreshold + i, 1);
  for (unsigned pages = wrong_pages(shape, error); pages != 0; pages &= pages - 1) {
    const auto page = static_cast<std::size_t>(std::countr_zero(pages));
    body(kFirstThreshold + shape.pages.size() + page, 1);
  }
}

/// The errors of one trial. Intervals rest on the spread between units: strips of columns down the
/// block, so that even one trial has an interval, or the whole block if its word lines differ.
class ErrorCount {
 public:
  /// `rates` are those of the plan's format. Both must outlive this.
  ErrorCount(const StoragePlan& plan, std::span<const ErrorRate> rates);

  /// These take a word's place in its word line.
  void add_word(std::size_t column) { words_[column / width_] += 1; }
  void add_error(std::size_t column, const WordError& error, double weight = 1);
  void add_line(std::size_t words);

  void add_to(Totals& totals) const;

 private:
  const WordFormat::Shape* shape_;
  std::span<const ErrorRate> rates_;
  std::size_t width_;
  std::vector<double> words_;   ///< By strip.
  std::vector<double> events_;  ///< By strip, then rate.
};

}  // namespace lrmsim
