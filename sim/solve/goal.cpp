#include "sim/solve/goal.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/math/portable.hpp"
#include "core/text/scalars.hpp"

namespace lrmsim {

double KeyRange::place(double value) const { return from > 0 ? portable::log(value) : value; }

double KeyRange::value_at(double where) const {
  if (where <= place(from)) return from;
  if (where >= place(to)) return to;
  return std::clamp(from > 0 ? portable::exp(where) : where, from, to);
}

double KeyRange::resolution(double value) const {
  const double range = to - from;
  const double near_zero = from > 0 ? 0 : range * 1e-7;
  return std::max(std::min(std::abs(value) / 50, range / 200), near_zero);
}

double with_digits(double value, int digits) {
  if (!std::isnormal(value)) return value;
  return read_plain<double>(fmt::format("{:.{}e}", value, digits - 1)).value_or(value);
}

double KeyRange::tidy(double value) const {
  if (whole() || value == from || value == to) return value;
  int digits = 1;
  for (double error = std::abs(value); error > resolution(value) / 10; error /= 10) ++digits;
  return std::clamp(with_digits(value, std::min(digits, 17)), from, to);
}

std::string KeyRange::spelt(double value) const {
  if (whole()) return std::to_string(static_cast<std::uint64_t>(value));
  if (kind == Kind::kNumber) return format_number(value);
  return format_duration(parse_rounded_duration(format_number(value) + " s"));
}

double KeyRange::value_of(std::string_view spelt) const {
  return kind == Kind::kDuration ? seconds(parse_duration(spelt)) : parse_number(spelt);
}

std::string KeyRange::shown(double value) const {
  if (whole()) return spelt(value);
  if (kind == Kind::kNumber) return fmt::format("{:.6g}", value);
  for (const auto& [unit, size] :
       {std::pair("y", seconds(kYear)), {"d", 86400.0}, {"h", 3600.0}, {"min", 60.0}}) {
    if (value >= size) return fmt::format("{:.4g} {}", value / size, unit);
  }
  return fmt::format("{:.4g} s", value);
}

std::string Goal::request() const {
  return fmt::format("at {} {}", at_most ? "most" : "least", format_number(limit));
}

std::string Goal::legend() const {
  return fmt::format("{} is the value of {}{} at which {} reaches its limit.", kSolved, key,
                     kind == Kind::kDuration ? ", in seconds," : "", metric);
}

std::optional<double> first_allowed(const Goal& goal, const Variants& variants, double value,
                                    double end) {
  if (!goal.whole()) return variants(value).workload ? std::optional(value) : std::nullopt;
  constexpr int kMostSteps = 1024;
  const double step = end < value ? -1 : 1;
  // Interpolation may miss a whole number by a rounding error.
  if (std::abs(value - std::round(value)) < 1e-12 * value) value = std::round(value);
  value = step < 0 ? std::floor(value) : std::ceil(value);
  for (int i = 0; i < kMostSteps && (end - value) * step >= 0; ++i, value += step) {
    if (variants(value).workload) return value;
  }
  return std::nullopt;
}

}  // namespace lrmsim
