#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/math/portable.hpp"
#include "core/text/nearest_name.hpp"
#include "core/text/scalars.hpp"
#include "sim/config/limits.hpp"
#include "sim/config/sweep.hpp"

namespace lrmsim::config {
namespace {

using Type = Declaration::Type;
using Count = __int128_t;

/// The power of ten of the leading digit, without libm.
int magnitude(double value) {
  const std::string text = fmt::format("{:e}", value);
  return std::stoi(text.substr(text.find('e') + 1));
}

/// `value` to the place of the last of `digits` digits of `scale`.
double rounded(double value, double scale, int digits) {
  const int decimals = digits - 1 - magnitude(scale);
  const int own_digits = magnitude(value) + decimals;
  return parse_number(decimals >= 0     ? fmt::format("{:.{}f}", value, decimals)
                      : own_digits >= 0 ? fmt::format("{:.{}e}", value, own_digits)
                                        : "0");
}

/// Each kind of value says how to read, step and round itself.
struct Numbers {
  using Value = double;
  static double parse(std::string_view text) { return parse_number(text); }
  static std::string format(double value) { return format_number(value); }
  static double steps(double span, double step) { return std::floor(span / step + 1e-9); }
  static double stepped(double from, double offset) {
    return rounded(from + offset, std::max(std::abs(from), std::abs(offset)), 14);
  }
  static double tidy(double value, double gap) {
    return rounded(value, std::min(std::max(std::abs(value), gap), 1000 * gap), 6);
  }
};

struct Wholes {
  using Value = Count;
  static Count parse(std::string_view text) { return parse_whole(text); }
  static std::string format(Count value) { return fmt::format("{}", value); }
  static Count steps(Count span, Count step) { return span / step; }
  static Count stepped(Count from, Count offset) { return from + offset; }
  static Count tidy(double value, double /*gap*/) {
    return static_cast<Count>(std::round(rounded(value, value, 13)));
  }
};

struct Durations : Wholes {
  static Count parse(std::string_view text) { return parse_duration(text).count(); }
  static std::string format(Count value) { return format_duration(Duration(value)); }
  /// In the largest unit that is exact, or else fine enough against the value and the gap.
  static Count tidy(double value, double gap) {
    using namespace std::chrono_literals;
    for (const Duration unit :
         std::initializer_list<Duration>{kYear, 24h, 1h, 1min, 1s, 1ms, 1us}) {
      const double count = value / nanoseconds(unit);
      const double whole = std::floor(count + 0.5);
      const bool exact = std::abs(count - whole) <= 1e-12 * count;
      if (exact || (count >= 100 && gap >= 10 * nanoseconds(unit))) {
        return static_cast<Count>(whole) * unit.count();
      }
    }
    return static_cast<Count>(std::round(value));
  }
};

class Range {
 public:
  Range(const Node& node, const std::string& path) : node_(node), path_(path) {
    const std::vector<std::string> names{"from", "to", "step", "points", "scale"};
    for (const Node& child : node.children) {
      if (std::find(names.begin(), names.end(), child.key) == names.end()) {
        // NumPy's `stop` is one letter from `step`, but means `to`.
        const std::string_view word =
            child.key == "stop" ? std::string_view("to") : std::string_view(child.key);
        fail(child, "unknown in a range; " + name_hint(word, names));
      }
      if (!child.is_scalar()) fail(child, "give one value");
    }
    if (!has("from") || !has("to") || has("step") == has("points")) {
      reject(node, path, "a range takes from, to, and either step or points; or give a list");
    }
    if (const Node* scale = node.child("scale")) {
      const std::string word = lower_case(trim(scale->text));
      log_ = word == "log";
      if (!log_ && word != "linear") fail(*scale, "give linear or log");
      if (log_ && has("step")) fail(*scale, "a log range takes points, and no step");
    }
  }

  template <class Kind>
  std::vector<std::string> expand() const {
    const auto from = read("from", Kind::parse);
    const auto to = read("to", Kind::parse);
    const auto values = blaming(node_, path_, [&] {
      return has("step") ? by_step<Kind>(from, to) : by_points<Kind>(from, to);
    });
    if (std::adjacent_find(values.begin(), values.end()) != values.end()) {
      reject(node_, path_, "two of its values round to the same one; ask for fewer");
    }
    std::vector<std::string> texts(values.size());
    std::transform(values.begin(), values.end(), texts.begin(), Kind::format);
    return texts;
  }

 private:
  template <class Kind, class Value>
  std::vector<Value> by_step(Value from, Value to) const {
    const Value step = read("step", Kind::parse);
    const Value span = to > from ? to - from : from - to;
    if (step <= 0) fail(*node_.child("step"), "give a step above 0, also for a falling range");
    const Value steps = Kind::steps(span, step);
    if (steps < 1 && span > 0) fail(*node_.child("step"), "longer than the range; shorten it");
    limit(static_cast<double>(steps) + 1);
    std::vector<Value> values{from};
    for (std::size_t i = 1; i <= static_cast<std::size_t>(steps); ++i) {
      values.push_back(Kind::stepped(from, static_cast<Value>(i) * (to > from ? step : -step)));
    }
    return values;
  }

  template <class Kind, class Value>
  std::vector<Value> by_points(Value from, Value to) const {
    const std::uint64_t points = read("points", parse_whole);
    if (points < 2) fail(*node_.child("points"), "give 2 or more, since both ends count");
    limit(static_cast<double>(points));
    if (log_ && (from <= 0 || to <= 0)) throw InputError("a log range needs both ends above 0");
    const auto on_scale = [&](Value end) {
      return log_ ? portable::log(static_cast<double>(end)) : static_cast<double>(end);
    };
    const double start = on_scale(from);
    const double step = (on_scale(to) - start) / static_cast<double>(points - 1);
    std::vector<Value> values{from};
    for (std::uint64_t i = 1; i + 1 < points; ++i) {
      const double at = start + static_cast<double>(i) * step;
      const double value = log_ ? portable::exp(at) : at;
      if (!std::isfinite(value)) throw InputError("the range is too wide; bring its ends closer");
      values.push_back(Kind::tidy(value, std::abs(step) * (log_ ? value : 1)));
    }
    values.push_back(to);
    return values;
  }

  bool has(std::string_view name) const { return node_.child(name) != nullptr; }

  template <class Value>
  Value read(std::string_view name, Value (*parse)(std::string_view)) const {
    const Node& child = *node_.child(name);
    return blaming(child, join_path(path_, name), [&] { return parse(child.text); });
  }

  static void limit(double values) {
    if (values <= kMostPoints) return;
    throw InputError(fmt::format("{:g} values are over the limit of {} points; ask for fewer",
                                 values, kMostPoints));
  }

  [[noreturn]] void fail(const Node& child, std::string_view message) const {
    reject(child, join_path(path_, child.key), message);
  }

  const Node& node_;
  const std::string& path_;
  bool log_ = false;
};

}  // namespace

std::vector<std::string> expand_range(const Node& range, const std::string& path, Type type) {
  if (type == Type::kNumber) return Range(range, path).expand<Numbers>();
  if (type == Type::kWhole) return Range(range, path).expand<Wholes>();
  if (type == Type::kDuration) return Range(range, path).expand<Durations>();
  reject(range, path, "only a number or a duration can run over a range; give a list of values");
}

}  // namespace lrmsim::config
