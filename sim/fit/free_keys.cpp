#include "sim/fit/free_keys.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/math/portable.hpp"
#include "core/text/nearest_name.hpp"
#include "core/text/scalars.hpp"
#include "sim/config/key_checks.hpp"
#include "sim/config/node.hpp"

namespace lrmsim::fit {
namespace {

using config::Node;

std::vector<Node> listed_keys(const Node& list) {
  std::vector<Node> items = list.is_list() ? list.children : std::vector{list};
  for (const Node& item : items) {
    if (!item.is_scalar())
      reject(item, "fit.free", "give dotted keys, as in [device.retention.kd]");
  }
  if (items.empty()) reject(list, "fit.free", "give at least one key, or remove the list");
  return items;
}

using Type = Declaration::Type;

/// Each step of the search evaluates every row once for each constant. The levels of a cell of
/// eight bits stay within this.
constexpr std::size_t kMostConstants = 300;

// The priors' standard deviations. All are assumptions.
constexpr double kRatioUnit = 1.5;      ///< In the logarithm: a factor of 4.5.
constexpr double kNextRatioUnit = 0.5;  ///< Between neighbours in a list.
constexpr double kNextGapUnit = 0.3;
constexpr double kVoltageUnit = 0.5;
constexpr double kShareOfRange = 0.1;  ///< For a key whose range is narrow.
constexpr double kNarrowRange = 5;

Vector starting_values(const std::string& text, Type type) {
  if (type == Type::kDuration) return {hours(parse_duration(text))};
  if (type == Type::kNumber) return {parse_number(text)};
  Vector values;
  for (const Node& item : config::parse_yaml(text, nullptr).children)
    values.push_back(parse_number(item.text));
  return values;
}

}  // namespace

std::vector<Node> default_free_keys(const config::Reading& reading) {
  const config::Found found = find(reading.preset->root, "fit.free");
  return found.exact ? listed_keys(*found.node) : std::vector<Node>();
}

FitSettings read_fit_settings(const config::Document& document, const config::Reading& reading) {
  FitSettings settings;
  for (const Node& node : document.fit.children) {
    const std::string path = config::join_path("fit", node.key);
    const auto number = [&] {
      return blaming(node, path, [&] { return parse_number(node.text); });
    };
    if (node.key == "free") {
      settings.free = listed_keys(node);
    } else if (node.key == "volts_per_unit") {
      settings.volts_per_unit = number();
      if (settings.volts_per_unit <= 0.0) reject(node, path, "give a number above 0");
    } else if (node.key == "offset_v") {
      settings.offset_v = number();
    } else {
      reject(node, path,
             "unknown key; " + name_hint(node.key, std::vector<std::string>{
                                                       "free", "volts_per_unit", "offset_v"}));
    }
  }
  if (!settings.free.empty()) return settings;
  settings.free = default_free_keys(reading);
  settings.free_is_default = true;
  if (settings.free.empty()) {
    reject(document.fit, "fit.free",
           "required, since this device has no list of its own; give the keys to vary, as in "
           "[device.retention.kd, device.retention.km], or start from a measured preset");
  }
  return settings;
}

FreeKeys::FreeKeys(const FitSettings& settings, const config::Reading& reading,
                   std::span<const std::string> fixed) {
  for (const Node& source : settings.free) {
    std::string why;
    if (std::ranges::count(constants_, source.text, &Constant::key) > 0) {
      why = "is listed twice; keep one";
    } else if (std::ranges::count(fixed, source.text) > 0) {
      why = "has a column in the data; remove one of the two";
    } else {
      why = add(source, reading);
    }
    if (!why.empty() && !settings.free_is_default)
      reject(source, "fit.free", source.text + " " + why);
    if (constants_.size() <= kMostConstants) continue;
    reject(source, "fit.free",
           fmt::format("with {}, {} constants are free, and a fit can vary at most {}; shorten "
                       "the lists, or fit fewer keys at a time",
                       source.text, constants_.size(), kMostConstants));
  }
  const auto number = [&](std::string_view path) { return parse_number(reading.find(path)->text); };
  constexpr double kNoiseHeadroomV = 0.2;
  headroom_v_ = number("device.program.step_v") + kNoiseHeadroomV;
  const bool is_given = std::ranges::count(constants_, kCeiling, &Constant::key) +
                            std::ranges::count(fixed, kCeiling) >
                        0;
  ceiling_v_ = is_given ? kAnyVoltage.max : number(kCeiling);
  if (constants_.empty()) {
    reject(settings.free.front(), "fit.free",
           "this study has none of the device's default keys; list your own");
  }
}

std::string FreeKeys::add(const Node& source, const config::Reading& reading) {
  const std::string& key = source.text;
  const auto declarations = config::known_key(config::study_keys(), source, key);
  const auto* const setting = reading.find(key);
  const Declaration& declaration = declarations.front()->value;
  const Type type = declaration.type;
  if (declarations.front()->shape != config::KeyInfo::Shape::kValue ||
      (type != Type::kNumber && type != Type::kNumbers && type != Type::kDuration)) {
    return "cannot vary by degrees; list only numbers, durations and lists of numbers";
  }
  if (setting == nullptr) {
    return fmt::format("is no key of this study; it needs {}",
                       config::condition_text(declarations));
  }
  if (std::ranges::count(declaration.words, setting->text) > 0) {
    return fmt::format("is `{}` here; give it a value to start from", setting->text);
  }
  const Vector start = starting_values(setting->text, type);
  Bounds bounds = declaration.bounds;
  if (type == Type::kDuration) bounds = {std::max(bounds.min, 1.0) / 3.6e12, bounds.max / 3.6e12};
  const bool is_positive = bounds.min >= 0;
  if (is_positive && std::ranges::count(start, 0.0) > 0)
    return "is 0 here; give it a value above 0 to start from";

  const double range = bounds.max - bounds.min;
  for (std::size_t i = 0; i < start.size(); ++i) {
    constants_.push_back({key, type == Type::kNumbers ? std::optional(i) : std::nullopt,
                          is_positive, type == Type::kDuration, bounds});
    if (i > 0 && declaration.rising) {
      coordinates_.push_back({Rule::kNextGap, start[i] - start[i - 1], kNextGapUnit, source});
    } else if (i > 0 && is_positive) {
      coordinates_.push_back({Rule::kNextRatio, start[i] / start[i - 1], kNextRatioUnit, source});
    } else if (is_positive) {
      // An exponent or an energy is known far better than a rate.
      const bool is_tight = bounds.min > 0 ? bounds.max / bounds.min < 100 : key.ends_with("_ev");
      coordinates_.push_back(
          {Rule::kRatio, start[i], is_tight ? kNextRatioUnit : kRatioUnit, source});
    } else {
      const double unit =
          range < kNarrowRange || !key.ends_with("_v") ? kShareOfRange * range : kVoltageUnit;
      coordinates_.push_back({Rule::kSum, start[i], unit, source});
    }
  }
  return "";
}

Vector FreeKeys::values(const Vector& x) const {
  Vector values;
  for (std::size_t i = 0; i < x.size(); ++i) {
    const Coordinate& c = coordinates_[i];
    const double moved = c.rule == Rule::kSum
                             ? c.start + c.unit * x[i]
                             : c.start * portable::exp(std::clamp(c.unit * x[i], -50.0, 50.0));
    const double value = c.rule == Rule::kNextRatio ? values.back() * moved
                         : c.rule == Rule::kNextGap ? values.back() + moved
                                                    : moved;
    values.push_back(std::clamp(value, constants_[i].bounds.min, constants_[i].bounds.max));
  }
  return values;
}

std::optional<double> FreeKeys::raised_ceiling(const Vector& x) const {
  const Vector all = values(x);
  double needed_v = ceiling_v_;
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (constants_[i].key.ends_with(".verify_v"))
      needed_v = std::max(needed_v, all[i] + headroom_v_);
  }
  return needed_v > ceiling_v_ ? std::optional(std::ceil(10 * needed_v) / 10) : std::nullopt;
}

std::string FreeKeys::text(std::size_t constant, double value, int digits) const {
  std::string number = format_number(parse_number(fmt::format("{:.{}g}", value, digits)));
  return constants_[constant].is_duration ? format_duration(parse_rounded_duration(number + " h"))
                                          : number;
}

std::vector<Node> FreeKeys::settings(const Vector& x) const {
  constexpr int kDigits = 15;
  const Vector all = values(x);
  std::vector<Node> nodes;
  for (std::size_t i = 0; i < all.size(); ++i) {
    const Constant& constant = constants_[i];
    const Node& source = coordinates_[i].source;
    Node node{Node::Kind::kScalar, constant.key, text(i, all[i], kDigits), {},
              source.file,         source.line};
    if (!constant.item) {
      nodes.push_back(std::move(node));
      continue;
    }
    if (*constant.item == 0)
      nodes.push_back({Node::Kind::kList, constant.key, "", {}, source.file, source.line});
    node.key = std::to_string(*constant.item);
    nodes.back().children.push_back(std::move(node));
  }
  if (const std::optional<double> volts = raised_ceiling(x)) {
    const Node& source = coordinates_[0].source;
    nodes.push_back({Node::Kind::kScalar,
                     std::string(kCeiling),
                     format_number(*volts),
                     {},
                     source.file,
                     source.line});
  }
  return nodes;
}

}  // namespace lrmsim::fit
