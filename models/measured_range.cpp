#include "models/measured_range.hpp"

#include <fmt/core.h>

#include "core/text/scalars.hpp"
#include "models/device_settings.hpp"

namespace lrmsim {
namespace {

constexpr std::string_view kDays = "days at the reference temperature";

std::optional<double> days(std::optional<Duration> age) {
  return age ? std::optional(hours(*age) / 24) : std::nullopt;
}

std::string outside(double value, double end, std::string_view unit) {
  return fmt::format(
      "{:.5g} {} is outside the measured range of this device, which {} at {:.5g}; the results are "
      "extrapolated, so confirm them or stay within it",
      value, unit, value > end ? "ends" : "starts", end);
}

void warn_outside(Parameters& p, std::string_view path, double value, std::optional<double> least,
                  std::optional<double> most, std::string_view unit) {
  if (most && value > *most) {
    p.warn(path, outside(value, *most, unit));
  } else if (least && value < *least) {
    p.warn(path, outside(value, *least, unit));
  }
}

}  // namespace

void MeasuredRange::declare(Parameters& p) {
  p.section(
      {"measured", "What the device was fitted to. A study outside it draws a warning."}, [&] {
        p.number({"least_cycles", "The least wear."}, least_cycles_, {0, 1e9}, "none");
        p.number({"most_cycles", "The most wear."}, most_cycles_, {0, 1e9}, "none");
        p.duration({"least_age", "The least age, as time at the reference temperature."},
                   least_age_, {}, "none");
        p.duration({"most_age", "The greatest such age."}, most_age_, {}, "none");
        p.number({"coldest_c", "The lowest temperature."}, coldest_c_, kTemperatureBounds, "none");
        p.number({"hottest_c", "The highest temperature."}, hottest_c_, kTemperatureBounds, "none");
        p.number({"most_reads", "The most reads."}, most_reads_, {0, 1e15}, "none");
        p.text({"poor_fit", "Why the fit was poor, if it was. Every study then draws a warning."},
               poor_fit_);
        p.text({"poor_data", "What that fit was given. A good fit to as much mends it."},
               poor_data_);
        if (poor_fit_.empty()) return;
        p.warn("poor_fit", fmt::format("this device comes from a poor fit: {}; its results may be "
                                       "far off, so fit it again",
                                       printable(poor_fit_)));
      });
}

void MeasuredRange::warn_of_wear(Parameters& p, std::string_view path, double cycles) const {
  // A chip has to be written once to be measured.
  warn_outside(p, path, cycles, least_cycles_ > 1.0 ? least_cycles_ : std::nullopt, most_cycles_,
               "cycles");
}

void MeasuredRange::warn_of_age(Parameters& p, std::string_view path, double hours_aged) const {
  warn_outside(p, path, hours_aged / 24, days(least_age_), days(most_age_), kDays);
}

void MeasuredRange::warn_of_heat(Parameters& p, std::string_view path, double celsius) const {
  warn_outside(p, path, celsius, coldest_c_, hottest_c_, "°C");
}

void MeasuredRange::warn_of_reads(Parameters& p, std::string_view path, double reads) const {
  warn_outside(p, path, reads, std::nullopt, most_reads_, "reads");
}

std::vector<std::string> MeasuredRange::passed(double first_cycles, double cycles,
                                               double hours_aged, double reads) const {
  std::vector<std::string> warnings;
  const auto check = [&](double value, std::optional<double> most, std::string_view unit) {
    // A trial that starts at the end of the range may erase a few times.
    constexpr double kSlack = 1.01;
    if (most && value > kSlack * *most)
      warnings.push_back("in the trials, " + outside(value, *most, unit));
  };
  if (first_cycles <= most_cycles_) check(cycles, most_cycles_, "cycles");
  check(hours_aged / 24, days(most_age_), kDays);
  // Every counter is read, so a chip whose reads were never counted sets no end here.
  if (most_reads_ > 0.0) check(reads, most_reads_, "reads");
  return warnings;
}

}  // namespace lrmsim
