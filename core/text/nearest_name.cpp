#include "core/text/nearest_name.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

namespace lrmsim {
namespace {

constexpr std::size_t kLongestName = 200;

constexpr std::array<std::string_view, 12> kNegations{
    "no", "non", "not", "dont", "without", "disable", "skip", "un", "in", "de", "dis", "a"};

constexpr std::array<std::pair<std::string_view, std::string_view>, 15> kAntonyms{
    {{"min", "max"},
     {"incr", "decr"},
     {"enc", "dec"},
     {"interp", "extrap"},
     {"read", "writ"},
     {"next", "prev"},
     {"same", "other"},
     {"floor", "ceil"},
     {"start", "stop"},
     {"shallow", "deep"},
     {"input", "out"},
     {"poweron", "powerloss"},
     {"powerup", "powerloss"},
     {"busy", "idle"},
     {"quiet", "verbose"}}};

std::string letters_of(std::string_view text) {
  return fmt::format("{}", fmt::join(words_of(text.substr(0, kLongestName)), ""));
}

bool means_nothing(std::string_view name) { return is_one_of(name, {"none", "never", "false"}); }

bool negates(std::string_view negative, std::string_view positive) {
  return std::any_of(kNegations.begin(), kNegations.end(), [&](std::string_view prefix) {
    if (!negative.starts_with(prefix) || positive.starts_with(prefix)) return false;
    const std::string_view rest = negative.substr(prefix.size());
    return 4 * edit_distance(rest, positive) <= positive.size() ||
           (rest.size() > 3 && positive.starts_with(rest));
  });
}

}  // namespace

std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), std::size_t{0});
  for (const char letter : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= to.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == to[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

std::vector<std::string> words_of(std::string_view text) {
  constexpr std::string_view kDegree = "°";
  const std::string lower = lower_case(text);
  std::vector<std::string> words(1);
  for (std::size_t i = 0; i < lower.size(); ++i) {
    const char c = lower[i];
    if (lower.compare(i, kDegree.size(), kDegree) == 0) {
      ++i;
    } else if ((c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || (c & 0x80) != 0) {
      words.back() += c;
      continue;
    }
    if (!words.back().empty()) words.emplace_back();
  }
  if (words.back().empty()) words.pop_back();
  return words;
}

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

std::optional<bool> truth_of(std::string_view text) {
  const std::string word = lower_case(text);
  if (is_one_of(word, {"true", "yes", "y", "on"})) return true;
  if (is_one_of(word, {"false", "no", "n", "off"})) return false;
  return std::nullopt;
}

bool are_opposites(std::string_view given, std::string_view name) {
  const std::string a = letters_of(given);
  const std::string b = letters_of(name);
  if (means_nothing(b) && (truth_of(a) == true || is_one_of(a, {"one", "some", "ever"})))
    return true;
  if (negates(a, b) || negates(b, a)) return true;
  const auto only = [](const std::string& here, const std::string& there, std::string_view part) {
    return here.find(part) != std::string::npos && there.find(part) == std::string::npos;
  };
  return std::any_of(kAntonyms.begin(), kAntonyms.end(), [&](const auto& pair) {
    return (only(a, b, pair.first) && only(b, a, pair.second)) ||
           (only(a, b, pair.second) && only(b, a, pair.first));
  });
}

std::string nearest_name(std::string_view given, std::span<const std::string> names) {
  const std::string wanted = lower_case(given.substr(0, kLongestName));
  // A name that only lacks its unit, as `margin` for `margin_v`, beats any misspelling.
  const auto cost = [&](const std::string& name) {
    return std::pair(are_opposites(wanted, name),
                     name.starts_with(wanted + "_") ? 1 : 2 * edit_distance(wanted, name));
  };
  return *std::min_element(names.begin(), names.end(),
                           [&](const auto& a, const auto& b) { return cost(a) < cost(b); });
}

std::optional<std::string> meant_name(std::string_view given, std::span<const std::string> names) {
  const std::string wanted = letters_of(given);
  if (truth_of(wanted) == false || is_one_of(wanted, {"disable", "disabled", "null"})) {
    const auto nothing = std::find_if(names.begin(), names.end(), means_nothing);
    if (nothing != names.end()) return *nothing;
  }
  const std::string nearest = nearest_name(given, names);
  const std::string found = letters_of(nearest);
  // Two letters that change places are two edits, but one slip.
  const std::size_t most =
      std::is_permutation(wanted.begin(), wanted.end(), found.begin(), found.end())
          ? 2
          : std::max(wanted.size(), found.size()) / 3;
  const bool near =
      edit_distance(wanted, found) <= most || (wanted.size() >= 3 && found.starts_with(wanted));
  if (!near || are_opposites(given, nearest)) return std::nullopt;
  return nearest;
}

std::string name_hint(std::string_view given, std::span<const std::string> names) {
  const std::optional<std::string> meant = meant_name(given, names);
  return meant ? fmt::format("did you mean {}?", *meant)
               : fmt::format("choose from {}", fmt::join(names, ", "));
}

}  // namespace lrmsim
