#include "models/tables/retention_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/input_error.hpp"
#include "core/math/portable.hpp"
#include "core/text/csv.hpp"
#include "core/text/nearest_name.hpp"
#include "core/text/scalars.hpp"
#include "models/tables/state_columns.hpp"

namespace lrmsim {
namespace {

struct Measurement {
  const CsvTable::Row* row = nullptr;
  std::vector<double> means;
  std::vector<double> sigmas;
};

double bounded(const CsvTable& csv, const CsvTable::Row& row, std::size_t column, double least,
               Measure measure) {
  constexpr double kMost = 1e9;
  const double value = csv.number(row, column, measure);
  if (value < least || value > kMost) {
    csv.reject(row, column,
               fmt::format("out of range; give a number from {:g} to {:g}", least, kMost));
  }
  return value;
}

Measurement measure(const CsvTable& csv, const StateColumns& columns, const CsvTable::Row& row) {
  Measurement measurement{&row, {}, {}};
  for (const std::size_t column : columns.means) {
    const double mean = bounded(csv, row, column, -1e9, Measure::kAsStated);
    if (!measurement.means.empty() && mean <= measurement.means.back()) {
      csv.reject(row, column,
                 "the mean is not above that of the state before it; order the states from low to "
                 "high, name spreads STATE_sigma, and remove other columns");
    }
    measurement.means.push_back(mean);
  }
  for (const std::size_t column : columns.sigmas) {
    measurement.sigmas.push_back(bounded(csv, row, column, 0, Measure::kAsStated));
  }
  return measurement;
}

std::vector<RetentionTable::State> change(const Measurement& from, const Measurement& to) {
  std::vector<RetentionTable::State> states;
  const std::size_t last = from.means.size() - 1;
  const auto stretch = [&](std::size_t k) {
    return (to.means[k + 1] - to.means[k]) / (from.means[k + 1] - from.means[k]);
  };
  for (std::size_t k = 0; k <= last; ++k) {
    states.push_back({from.means[k], to.means[k] - from.means[k], 0});
    if (from.sigmas.empty()) continue;
    // A drift that varies with voltage already stretches or squeezes the state.
    const double kept =
        from.sigmas[k] * (stretch(k == 0 ? 0 : k - 1) + stretch(std::min(k, last - 1))) / 2;
    states.back().variance = to.sigmas[k] * to.sigmas[k] - kept * kept;
  }
  return states;
}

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

RetentionTable::RetentionTable(const CsvTable& csv) : name_(csv.name()) {
  const StateColumns columns = find_state_columns(csv, {});
  has_spreads_ = !columns.sigmas.empty();
  for (const std::size_t column : columns.means) state_names_.push_back(csv.header().cells[column]);

  std::map<double, std::map<Duration, Measurement>> measurements;
  for (const CsvTable::Row& row : csv.rows()) {
    auto& by_age = measurements[bounded(csv, row, columns.wear, 0, Measure::kCount)];
    const auto [found, is_new] =
        by_age.emplace(csv.duration(row, columns.age), measure(csv, columns, row));
    if (is_new) continue;
    csv.reject(row, columns.age,
               fmt::format("line {} has the same wear and age; keep one", found->second.row->line));
  }
  const Duration written_age = measurements.begin()->second.begin()->first;
  for (const auto& [wear, by_age] : measurements) {
    const auto& [age, youngest] = *by_age.begin();
    if (by_age.size() < 2) {
      csv.reject(*youngest.row, columns.age, "one age shows no drift; add another at this wear");
    }
    if (age != written_age) {
      csv.reject(*youngest.row, columns.age,
                 fmt::format("drift counts from the youngest row, which is {} at the least wear; "
                             "start every wear at the same age",
                             format_duration(written_age)));
    }
    for (const auto& [later, measurement] : by_age) {
      histories_[wear][later] = change(youngest, measurement);
    }
  }
}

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
