#include "models/tables/retention_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/math/portable.hpp"
#include "core/text/scalars.hpp"

namespace lrmsim {
namespace {

using States = std::vector<RetentionTable::State>;

/// The two entries on either side of `key`, or the nearest two. The map has at least two.
template <class Map>
auto neighbours(const Map& map, typename Map::key_type key) {
  auto upper = map.lower_bound(key);
  if (upper == map.begin()) ++upper;
  if (upper == map.end()) --upper;
  return std::pair(std::prev(upper), upper);
}

/// `a` at 0 and `b` at 1. The written means stop there, so that they keep their order.
States blend(States a, const States& b, double share) {
  for (std::size_t k = 0; k < a.size(); ++k) {
    a[k].written += std::clamp(share, 0.0, 1.0) * (b[k].written - a[k].written);
    a[k].shift += share * (b[k].shift - a[k].shift);
    a[k].variance += share * (b[k].variance - a[k].variance);
  }
  return a;
}

States at_age(const std::map<Duration, States>& history, double age_hours) {
  if (age_hours <= hours(history.begin()->first)) return history.begin()->second;
  const Duration age = scaled(std::chrono::hours(1), std::min(age_hours, hours(kLongestDuration)));
  const auto [lower, upper] = neighbours(history, age);
  // Age 0 has no logarithm. From such a row, time counts as ln(1 + t / 1 h), as in detrapping.
  const double lead = lower->first == Duration() ? 1 : 0;
  const double start = lead + hours(lower->first);
  const auto log_time = [&](double t) { return portable::log((lead + t) / start); };
  const double span = log_time(hours(upper->first));
  return blend(lower->second, upper->second, span > 0 ? log_time(age_hours) / span : 1);
}

}  // namespace

States RetentionTable::at(double wear, double hours) const {
  if (histories_.size() == 1) return at_age(histories_.begin()->second, hours);
  const auto [lower, upper] = neighbours(histories_, wear);
  return blend(at_age(lower->second, hours), at_age(upper->second, hours),
               (wear - lower->first) / (upper->first - lower->first));
}

std::string RetentionTable::gap(double wear, double age_hours) const {
  const double least = histories_.begin()->first;
  const double most = histories_.rbegin()->first;
  if (wear < least || wear > most) {
    return least == most
               ? fmt::format("covers only {:g} cycles of wear, not {:g}", least, wear)
               : fmt::format("covers {:g} to {:g} cycles of wear, not {:g}", least, most, wear);
  }
  constexpr double kRounding = 1e-9;  // An age may be a sum of phases.
  for (const auto& side : {std::prev(histories_.upper_bound(wear)), histories_.lower_bound(wear)}) {
    const Duration youngest = side->second.begin()->first;
    const Duration oldest = side->second.rbegin()->first;
    if (age_hours < hours(youngest) * (1 - kRounding) ||
        age_hours > hours(oldest) * (1 + kRounding)) {
      return fmt::format(
          "covers ages from {} to {} at {:g} cycles, not {:.6g} d at the reference temperature",
          format_duration(youngest), format_duration(oldest), side->first, age_hours / 24);
    }
  }
  return "";
}

std::vector<RetentionTable::LeftOut> RetentionTable::leave_one_out() const {
  std::vector<LeftOut> rows;
  RetentionTable rest = *this;
  for (const auto& [wear, history] : histories_) {
    for (auto row = std::next(history.begin()); row != history.end(); ++row) {
      const auto& [age, measured] = *row;
      rest.histories_[wear].erase(age);
      if (history.size() == 2) rest.histories_.erase(wear);
      if (rest.histories_.empty()) return rows;
      const States predicted = rest.at(wear, hours(age));
      LeftOut out{wear, age, !rest.gap(wear, hours(age)).empty(), 0, 0, 0, state_names_[0]};
      for (std::size_t k = 0; k < measured.size(); ++k) {
        const double error = predicted[k].shift - measured[k].shift;
        out.rms_shift += measured[k].shift * measured[k].shift;
        out.rms_error += error * error;
        if (std::abs(error) <= std::abs(out.worst_error)) continue;
        out.worst_error = error;
        out.worst_state = state_names_[k];
      }
      for (double* sum : {&out.rms_shift, &out.rms_error}) {
        *sum = std::sqrt(*sum / static_cast<double>(measured.size()));
      }
      rows.push_back(out);
      rest.histories_[wear].insert(history.size() == 2 ? history.begin() : row, std::next(row));
    }
  }
  return rows;
}

}  // namespace lrmsim
