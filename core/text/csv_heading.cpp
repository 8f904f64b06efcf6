#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "core/text/csv.hpp"
#include "core/text/nearest_name.hpp"
#include "core/text/scalars.hpp"
#include "core/text/units.hpp"

namespace lrmsim {
namespace {

/// A column's name and its other names, all run together, and each of the latter between spaces.
constexpr auto kLabNames = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"pecycles",
     " cycles pe pec pecycle pecount cyclecount wear erasecount erasecycles programerasecycles "},
    {"age", " retention retentiontime retentionage dataage storagetime baketime "},
    {"temperaturec", " temperature temp baketemp baketemperature "},
    {"reads", " readcount readdisturbs numberofreads "},
    {"operation", " op "},
    {"rawbiterrorrate",
     " rber ber rawber biterrorrate meanrber rbermean avgrber averagerber measuredrber "},
    {"frameerrorrate", " fer "},
    {"events", " errors biterrors failbits failedbits "},
    {"samples", " bits bitsread totalbits "},
});

std::string run_together(const std::vector<std::string>& words) {
  return fmt::format("{}", fmt::join(words, ""));
}

/// Whether a word of a heading is its unit. A short one could be a name, as in `state C`, unless
/// the word before it is what it measures.
bool is_unit_word(const std::string& word, std::string_view before, bool is_last) {
  if (is_one_of(word, {"ppm", "ppb", "pct", "percent", "permille", "mv", "kcycles", "kreads",
                       "thousands", "millions"})) {
    return true;
  }
  if (!is_last) return false;
  const std::string unit = plain_unit(word);
  if (is_one_of(before, {"temp", "temperature"})) return is_one_of(unit, {"c", "k", "f"});
  if (is_one_of(before, {"cycles", "pe", "wear", "reads"})) return is_one_of(unit, {"k", "m"});
  const bool is_time = !time_unit(unit).empty() || is_one_of(unit, {"wk", "month", "months"});
  if (before.empty()) return is_time && word.size() > 3 && word.ends_with('s');
  return is_time &&
         is_one_of(before, {"age", "time", "duration", "interval", "every", "gap", "retention"});
}

/// Takes the unit out of a heading's words.
std::string take_unit(std::vector<std::string>& words) {
  if (words.size() >= 2 && words[0] == "k" && is_one_of(words[1], {"cycles", "pe", "p", "reads"})) {
    words.erase(words.begin());
    return "k";
  }
  for (auto word = words.begin(); word != words.end(); ++word) {
    auto first = word;
    while (first != words.begin() && is_one_of(first[-1], {"in", "deg", "degrees"})) --first;
    const std::string_view before = first == words.begin() ? std::string_view() : first[-1];
    if (!is_unit_word(*word, before, word + 1 == words.end())) continue;
    std::string unit = plain_unit(*word);
    // kcycles names the thing as well.
    if (word->starts_with('k') && is_one_of(word->substr(1), {"cycles", "reads"})) {
      word->erase(0, 1);
    } else {
      words.erase(first, word + 1);
    }
    return unit;
  }
  return "";
}

}  // namespace

Heading::Heading(std::string_view written) : key(key_of(written)) {
  std::string text = plain_text(written);
  const std::size_t bracket = text.find_last_of("([");
  if (bracket != std::string::npos && (text.ends_with(')') || text.ends_with(']'))) {
    unit = plain_unit(text.substr(bracket));
    // In RBER (LSB), the brackets hold a page.
    if (unit.ends_with("sb") && lower_case(text).find("ber") < bracket) {
      unit.clear();
    } else {
      text.erase(bracket);
    }
  }
  std::vector<std::string> parts = words_of(text);
  if (unit.empty() && text.find('%') != std::string::npos) {
    unit = "%";
    if (!parts.empty() && parts.back() == "in") parts.pop_back();
  }
  if (unit.empty()) unit = take_unit(parts);
  words = fmt::format("{}", fmt::join(parts, "_"));
  name = run_together(parts);
}

std::string Heading::key_of(std::string_view text) {
  std::string key = lower_case(plain_text(text));
  std::replace_if(
      key.begin(), key.end(), [](char c) { return c == ' ' || c == '-'; }, '_');
  return key;
}

bool Heading::resembles(std::string_view column) const {
  const std::string wanted = run_together(words_of(column));
  if (name.empty())
    return is_one_of(wanted, {"age", "time"}) &&
           is_one_of(unit, {"s", "min", "h", "d", "wk", "y", "months"});
  // A key's name ends with the unit that the column is converted to.
  const std::string own = is_one_of(unit, {"k", "f"}) ? "c" : unit == "mv" ? "v" : unit;
  if (name == wanted || name + own == wanted) return true;
  return std::ranges::any_of(kLabNames, [&](const auto& names) {
    return names.first == wanted &&
           names.second.find(fmt::format(" {} ", name)) != std::string::npos;
  });
}

}  // namespace lrmsim
