#include "sim/fit/rivals.hpp"

#include <algorithm>
#include <cmath>

namespace lrmsim::fit {
namespace {

std::vector<const Row*> series_of(const Measurements& data, const Row& row,
                                  std::optional<std::size_t> axis) {
  std::vector<const Row*> series;
  std::size_t most = 0;
  for (const Row& other : data.rows) {
    if (other.held_out || !other.usable() || other.is_bound() || other.metric != row.metric)
      continue;
    std::size_t agree = 0;
    for (std::size_t key = 0; key < data.keys.size(); ++key) {
      agree += key != axis && data.text(other, key) == data.text(row, key) ? 1 : 0;
    }
    if (agree > most) series.clear();
    most = std::max(most, agree);
    if (agree == most) series.push_back(&other);
  }
  return series;
}

}  // namespace

Rivals rivals_for(const Measurements& data, const Row& row, std::optional<std::size_t> axis) {
  const std::vector<const Row*> series = series_of(data, row, axis);
  for (std::size_t key = 0; !axis && key < data.keys.size(); ++key) {
    if (std::ranges::none_of(series, [&](const Row* other) {
          return data.text(*other, key) == data.text(row, key);
        }))
      axis = key;
  }
  if (series.empty()) return {};
  if (!axis || !data.number(row, *axis)) return {series.back()->value, std::nullopt};

  const double at = data.number(row, *axis).value_or(0);
  const auto place = [&](const Row* other) { return data.number(*other, *axis).value_or(0); };
  Rivals rivals{
      std::ranges::min(series, {}, [&](const Row* other) { return std::abs(place(other) - at); })
          ->value,
      std::nullopt};
  if (at <= 0) return rivals;
  // With the row itself at 0, the line's value there is its intercept.
  double count = 0, x = 0, y = 0, xx = 0, xy = 0;
  for (const Row* const other : series) {
    if (place(other) <= 0) continue;
    const double log_x = std::log(place(other) / at);
    const double log_y = to_scale(row.quantity, other->value.value_or(0));
    count += 1;
    x += log_x;
    y += log_y;
    xx += log_x * log_x;
    xy += log_x * log_y;
  }
  const double determinant = count * xx - x * x;
  if (determinant > 1e-9)
    rivals.straight = from_scale(row.quantity, (xx * y - x * xy) / determinant);
  return rivals;
}

}  // namespace lrmsim::fit
