#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>

#include "core/stats/moments.hpp"
#include "core/stats/series.hpp"

namespace lrmsim {

/// Values by name. A name that was never written reads as zero.
template <class Value>
struct Named {
  std::map<std::string, Value, std::less<>> entries;

  Value& operator[](std::string_view name) {
    const auto found = entries.find(name);
    return found != entries.end() ? found->second : entries[std::string(name)];
  }

  const Value& at(std::string_view name) const {
    static const Value kZero{};
    const auto found = entries.find(name);
    return found != entries.end() ? found->second : kZero;
  }

  Named& operator+=(const Named& other) {
    for (const auto& [name, value] : other.entries) entries[name] += value;
    return *this;
  }
};

/// All that a run keeps of some trials of one point. Its size is bounded, however many they are.
/// Totals add, but in floating point: the same bytes need the same batches, added in order.
///
/// The trials of an earlier version lack the names that came after it. So a new figure divides only
/// by sums that came with it, and every trial adds its unit to those, even with nothing to count.
struct Totals {
  Named<Moments> moments;
  Named<Histogram> histograms;
  Named<Series<Moments>> series;

  Totals& operator+=(const Totals& other) {
    moments += other.moments;
    histograms += other.histograms;
    series += other.series;
    return *this;
  }
};

}  // namespace lrmsim
