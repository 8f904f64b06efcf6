#include "sim/fit/measurements.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/math/portable.hpp"
#include "core/text/nearest_name.hpp"
#include "core/text/scalars.hpp"
#include "sim/config/node.hpp"
#include "sim/workloads/storage/error_count.hpp"

namespace lrmsim::fit {

using config::Node;

bool is_page_name(std::string_view metric) { return is_one_of(metric, {"lsb", "csb", "msb"}); }

Quantity quantity_of(std::string_view metric) {
  if (metric.ends_with("error_rate") || metric == "misread_rate" || is_page_name(metric))
    return Quantity::kRate;
  if (metric == kLineSpread) return Quantity::kSpread;
  if (!metric.starts_with("state_")) return Quantity::kOther;
  return metric.ends_with("_mean_v") ? Quantity::kMean : Quantity::kSpread;
}

double to_scale(Quantity quantity, double value) {
  return quantity == Quantity::kMean ? value : portable::log(std::max(value, 1e-300));
}

double from_scale(Quantity quantity, double scaled) {
  if (quantity == Quantity::kMean) return scaled;
  return portable::exp(std::clamp(scaled, -690.0, quantity == Quantity::kRate ? 0.0 : 690.0));
}

bool Row::is_reliable() const {
  return is_one_of(status, {"", name_of(Status::kOk), name_of(Status::kPartial)});
}

bool Row::usable() const {
  if (quantity == Quantity::kOther || !value || !is_reliable()) return false;
  return quantity != Quantity::kSpread || *value > 0;
}

std::vector<Node> Measurements::settings(std::size_t condition) const {
  const auto& [texts, line] = conditions[condition];
  std::vector<Node> nodes;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    if (texts[i].empty()) continue;
    Node node{Node::Kind::kScalar, keys[i], texts[i], {}, file, line};
    if (texts[i].starts_with('[')) {
      node = config::parse_yaml(std::string(line - 1, '\n') + texts[i], file, keys[i]);
    }
    nodes.push_back(std::move(node));
  }
  return nodes;
}

std::optional<double> as_number(std::string_view text) {
  if (text.find_first_of("+-.0123456789") != 0) return std::nullopt;
  try {
    const bool has_unit = text.find_last_of(".0123456789") + 1 != text.size();
    return has_unit ? hours(parse_duration(text)) / 24 : parse_number(text);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

bool is_duration(std::string_view text) {
  return as_number(text) && text.find_last_of(".0123456789") + 1 != text.size();
}

std::optional<double> Measurements::number(const Row& row, std::size_t key) const {
  return as_number(text(row, key));
}

std::optional<std::pair<std::string, std::string>> Measurements::range(std::size_t key,
                                                                       bool fitted_only) const {
  std::vector<bool> seen(conditions.size());
  std::vector<std::pair<double, std::string>> values;
  for (const Row& row : rows) {
    if (!row.usable() || (fitted_only && row.held_out) || seen[row.condition]) continue;
    seen[row.condition] = true;
    if (const std::optional<double> value = number(row, key))
      values.emplace_back(*value, text(row, key));
  }
  if (values.empty()) return std::nullopt;
  return std::pair(std::ranges::min(values).second, std::ranges::max(values).second);
}

Node Measurements::place(std::size_t line) const {
  return {Node::Kind::kNull, "", "", {}, file, line};
}

void Measurements::reject(const Row& row, std::string_view message) const {
  config::reject(place(row.line), row.metric, message);
}

std::string lines_in_words(std::vector<std::size_t> lines) {
  constexpr std::size_t kMostListed = 12;
  lines.erase(std::unique(lines.begin(), lines.end()), lines.end());
  const std::size_t all = lines.size();
  lines.resize(std::min(all, kMostListed));
  return fmt::format("line{} {}{}", all == 1 ? "" : "s", fmt::join(lines, ", "),
                     all > kMostListed ? fmt::format(" and {} more", all - kMostListed) : "");
}

}  // namespace lrmsim::fit
