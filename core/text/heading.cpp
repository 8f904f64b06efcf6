#include "core/text/heading.hpp"

#include <algorithm>
#include <numeric>

#include "core/text/nearest_name.hpp"
#include "core/text/scalars.hpp"

namespace lrmsim {
namespace {

std::string run_together(const std::vector<std::string>& words) {
  return std::accumulate(words.begin(), words.end(), std::string());
}

bool counts_things(std::string_view unit) {
  return is_one_of(unit, {"1", "n", "cycle", "cycles", "pe", "pecycles", "count", "counts"});
}

}  // namespace

std::string plain_unit(std::string_view text) {
  if (text.find('%') != std::string_view::npos) return "%";
  std::string unit = run_together(words_of(text));
  if (counts_things(unit)) return "";
  // A slash makes a rate, as in /s.
  if (text.find('/') != std::string_view::npos) return lower_case(trim(text));
  if (const std::string_view time = time_unit(unit); !time.empty()) return std::string(time);
  if (is_one_of(unit, {"degc", "degreesc", "celsius"})) return "c";
  if (is_one_of(unit, {"volt", "volts"})) return "v";
  return unit;
}

bool is_known_unit(std::string_view text) {
  const std::string unit = plain_unit(text);
  return !time_unit(unit).empty() || is_one_of(unit, {"v", "mv", "c", "au", "%"}) ||
         counts_things(run_together(words_of(text)));
}

Heading::Heading(std::string_view text) : key(key_of(text)) {
  const std::size_t bracket = text.find_last_of("([");
  if (bracket != std::string_view::npos && (text.ends_with(')') || text.ends_with(']'))) {
    unit = plain_unit(text.substr(bracket));
    name = run_together(words_of(text.substr(0, bracket)));
    return;
  }
  std::vector<std::string> words = words_of(text);
  if (words.size() >= 2 && !time_unit(words.back()).empty()) {
    const std::size_t last = words.size() - (words.size() > 2 && words.end()[-2] == "in" ? 3 : 2);
    if (is_one_of(words[last], {"age", "time", "duration", "interval", "every", "gap"})) {
      unit = time_unit(words.back());
      words.resize(last + 1);
    }
  }
  name = run_together(words);
}

std::string Heading::key_of(std::string_view text) {
  std::string key = lower_case(text);
  std::replace_if(
      key.begin(), key.end(), [](char c) { return c == ' ' || c == '-'; }, '_');
  return key;
}

bool Heading::resembles(std::string_view column) const {
  const std::string wanted = run_together(words_of(column));
  return name == wanted || name + unit == wanted;
}

}  // namespace lrmsim
