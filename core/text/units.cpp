#include "core/text/units.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "core/text/nearest_name.hpp"
#include "core/text/scalars.hpp"

namespace lrmsim {
namespace {

using Respelling = std::pair<std::string_view, std::string_view>;

constexpr auto kSigns = std::to_array<Respelling>(
    {{"−", "-"}, {"–", "-"},         {"‐", "-"},      {"‑", "-"},      {"×", "x"},
     {"·", "x"}, {"⋅", "x"},         {"≤", "<"},      {"⩽", "<"},      {"≦", "<"},
     {"’", "'"}, {"‰", " permille"}, {"℃", "°C"},     {"℉", "°F"},     {"º", "°"},
     {"˚", "°"}, {"\u212A", "K"},    {"\u2009", " "}, {"\u202F", " "}, {"\u3000", " "}});

constexpr auto kRaised = std::to_array<Respelling>({{"⁻", "-"},
                                                    {"⁰", "0"},
                                                    {"¹", "1"},
                                                    {"²", "2"},
                                                    {"³", "3"},
                                                    {"⁴", "4"},
                                                    {"⁵", "5"},
                                                    {"⁶", "6"},
                                                    {"⁷", "7"},
                                                    {"⁸", "8"},
                                                    {"⁹", "9"}});

struct Conversion {
  std::string_view unit;
  std::string_view other_names;  ///< Each between spaces.
  Measure measure;
  double factor;
  double zero = 0;  ///< What the unit reads where the measure's own reads 0.
};

constexpr auto kConversions = std::to_array<Conversion>({
    {"%", " pct percent percentage ", Measure::kRatio, 1e-2},
    {"permille", "", Measure::kRatio, 1e-3},
    {"ppm", "", Measure::kRatio, 1e-6},
    {"ppb", "", Measure::kRatio, 1e-9},
    {"k", " kcycles kcycle kpe kpecycles kreads thousand thousands 1000 1000s ", Measure::kCount,
     1e3},
    {"m", " mcycles mreads million millions ", Measure::kCount, 1e6},
    {"c", " degc degreec degreesc celsius degreescelsius ", Measure::kCelsius, 1},
    {"k", " degk kelvin kelvins ", Measure::kCelsius, 1, 273.15},
    {"f", " degf degreef degreesf fahrenheit ", Measure::kCelsius, 5.0 / 9, 32},
    {"v", " volt volts ", Measure::kVolts, 1},
    {"mv", " millivolt millivolts ", Measure::kVolts, 1e-3},
    {"s", "", Measure::kSeconds, 1},
});

bool counts_things(std::string_view unit) {
  return is_one_of(unit, {"1", "n", "cycle", "cycles", "pe", "pecycles", "count", "counts", "reads",
                          "bits", "fraction", "ratio"});
}

std::optional<double> whole_text_as_number(std::string_view text) {
  const double value = read_plain<double>(text).value_or(0);
  return value > 1e-30 && value < 1e30 ? std::optional(value) : std::nullopt;
}

/// 1e-4, x1000 or x10^-4. Bare digits are likelier a label, as in P1 (10).
std::optional<double> stated_factor(std::string text) {
  std::erase_if(text,
                [](char c) { return std::string_view("()[] ").find(c) != std::string::npos; });
  const bool times = text.starts_with('x') || text.starts_with('*');
  if (times) text.erase(0, 1);
  if (text.starts_with("10^")) text = fmt::format("1e{}", text.substr(3));
  if (text.starts_with("10-")) text = fmt::format("1e{}", text.substr(2));
  return times || text.starts_with("1e") ? whole_text_as_number(text) : std::nullopt;
}

}  // namespace

std::string plain_text(std::string_view text) {
  if (std::ranges::all_of(text, [](char c) { return (c & 0x80) == 0; })) return std::string(text);
  std::string plain;
  bool raised = false;
  while (!text.empty()) {
    const auto take = [&](const auto& respellings, std::string_view lead) {
      const auto found = std::ranges::find_if(
          respellings, [&](const Respelling& one) { return text.starts_with(one.first); });
      if (found == respellings.end()) return false;
      plain.append(lead).append(found->second);
      text.remove_prefix(found->first.size());
      return true;
    };
    const bool is_ascii = (text[0] & 0x80) == 0;
    raised = !is_ascii && take(kRaised, raised ? "" : "^");
    if (raised || (!is_ascii && take(kSigns, ""))) continue;
    // U+FF01 to U+FF5E are ASCII at full width.
    const int narrow = text.size() >= 3 && text[0] == '\xEF'
                           ? ((text[1] & 0x3F) << 6 | (text[2] & 0x3F)) - 0xEE0
                           : 0;
    const bool is_wide = narrow > ' ' && narrow <= '~';
    plain += is_wide ? static_cast<char>(narrow) : text[0];
    text.remove_prefix(is_wide ? 3 : 1);
  }
  return plain;
}

std::string plain_unit(std::string_view text) {
  std::string plain = lower_case(plain_text(trim(text)));
  if (const auto factor = stated_factor(plain)) return fmt::format("x{}", *factor);
  std::vector<std::string> words = words_of(plain);
  if (words.size() > 1 && words[0] == "in") words.erase(words.begin());
  std::string unit = fmt::format("{}", fmt::join(words, ""));
  if (plain.find('%') != std::string::npos) {
    if (is_one_of(unit, {"95", "95ci"})) return "";  // The level of an interval.
    if (unit.find_first_of("0123456789") == std::string::npos) return "%";
    return plain;
  }
  if (counts_things(unit)) return "";
  for (const Conversion& known : kConversions) {
    if (!unit.empty() && known.other_names.find(fmt::format(" {} ", unit)) != std::string::npos)
      return std::string(known.unit);
  }
  // A slash makes a rate, as in /s.
  if (plain.find('/') != std::string::npos) return plain;
  if (const std::string_view time = time_unit(unit); !time.empty()) return std::string(time);
  return is_one_of(unit, {"w", "wks", "week", "weeks"}) ? "wk" : unit;
}

bool is_known_unit(std::string_view text) {
  const std::string unit = plain_unit(text);
  return !time_unit(unit).empty() || is_one_of(unit, {"wk", "au"}) ||
         std::ranges::count(kConversions, unit, &Conversion::unit) > 0 ||
         counts_things(fmt::format("{}", fmt::join(words_of(text), "")));
}

bool mentions_scale(std::string_view text) {
  const std::string plain = plain_text(text);
  const auto is_scale = [](const std::string& word) {
    return word.size() > 1 && word != "1000" &&
           is_one_of(plain_unit(word), {"%", "permille", "ppm", "ppb", "k", "m", "f", "mv"});
  };
  const auto has = [&](std::string_view part) { return plain.find(part) != std::string::npos; };
  return std::ranges::any_of(words_of(plain), is_scale) || (has("%") && !has("95%")) ||
         has("10^") || has("x1e") || has("°F");
}

std::optional<double> converted(double value, std::string_view unit, Measure measure) {
  if (unit.empty()) return value;
  // Without what binary arithmetic adds, 0.031% is the same number as 3.1e-4.
  const auto rounded = [](double exact) { return parse_number(fmt::format("{:.12g}", exact)); };
  for (const Conversion& known : kConversions) {
    if (known.unit != unit || known.measure != measure) continue;
    if (known.factor == 1 && known.zero == 0) return value;
    return rounded((value - known.zero) * known.factor);
  }
  // Over a rate, x1e4 is likelier what it was multiplied by than what to multiply it by.
  const auto factor = unit.starts_with('x') ? whole_text_as_number(unit.substr(1)) : std::nullopt;
  if (!factor || measure != (*factor < 1 ? Measure::kRatio : Measure::kCount)) return std::nullopt;
  return rounded(value * *factor);
}

std::string_view units_of(Measure measure) {
  switch (measure) {
    case Measure::kCount:
      return "plain numbers, or k or M of them";
    case Measure::kRatio:
      return "plain numbers, or %, ppm, ppb or a factor such as 1e-4";
    case Measure::kCelsius:
      return "°C, K or °F";
    case Measure::kVolts:
      return "V or mV";
    case Measure::kSeconds:
      return "seconds";
    default:
      return "plain numbers";
  }
}

}  // namespace lrmsim
