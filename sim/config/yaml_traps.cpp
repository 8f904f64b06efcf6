#include "sim/config/yaml_traps.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>
#include <vector>

#include "core/text/nearest_name.hpp"
#include "core/text/scalars.hpp"
#include "sim/config/limits.hpp"

namespace lrmsim::config {
namespace {

constexpr auto kAbsent = std::string_view::npos;

std::size_t line_at(std::string_view source, std::size_t at) {
  return 1 + static_cast<std::size_t>(std::count(source.begin(), source.begin() + at, '\n'));
}

/// The position of the quote that closes the one at the start of `text`; see quote_left_open.
std::size_t closing_quote(std::string_view text, std::size_t key_column) {
  for (std::size_t i = 1; i < text.size(); ++i) {
    if (text[i] == '\n') {
      const std::size_t next = text.find_first_not_of(' ', i + 1);
      if (next == kAbsent || (text[next] != '\n' && next - i - 1 <= key_column)) break;
    } else if (text[0] == '"' ? text[i] == '\\' : text.substr(i, 2) == "''") {
      ++i;
    } else if (text[i] == text[0]) {
      return i;
    }
  }
  return kAbsent;
}

std::string_view past_anchor_and_tag(std::string_view rest) {
  while (rest.starts_with('&') || rest.starts_with('!')) {
    const std::size_t end = rest.find_first_of(" \t\n,]}");
    rest.remove_prefix(std::min(rest.find_first_not_of(" \t\n", end), rest.size()));
  }
  return rest;
}

/// The first quote or bracket that stays open, or tab that indents. It only guesses at YAML's
/// rules, so it serves to explain a failure and never to cause one.
std::optional<Fault> likely_cause(std::string_view source) {
  std::vector<std::size_t> brackets;
  char last = '\n';  // The last that is not blank.
  std::size_t indent = 0;
  for (std::size_t i = 0; i < source.size(); ++i) {
    const char letter = source[i];
    if (letter == '\t' && last == '\n' && brackets.empty()) {
      return Fault{line_at(source, i), "a tab indents this line; use spaces"};
    }
    if (letter == ' ' && last == '\n') ++indent;
    if (letter == '\n') indent = 0;
    if (letter == ' ' || letter == '\t') continue;
    if (letter == '#' && (last == '\n' || source[i - 1] == ' ')) {
      i = std::min(source.find('\n', i), source.size()) - 1;
    } else if ((letter == '"' || letter == '\'') &&
               std::string_view("\n:,[{-").find(last) != kAbsent) {
      const std::size_t length = closing_quote(source.substr(i), brackets.empty() ? indent : 0);
      if (length == kAbsent) return Fault{line_at(source, i), std::string(kOpenQuote)};
      i += length;
    } else if (letter == '[' || letter == '{') {
      brackets.push_back(i);
    } else if ((letter == ']' || letter == '}') && !brackets.empty()) {
      if (source[brackets.back()] != (letter == ']' ? '[' : '{')) break;
      brackets.pop_back();
    }
    last = letter;
  }
  if (brackets.empty()) return std::nullopt;
  return Fault{line_at(source, brackets.back()),
               fmt::format("a {} is left open; close it", source[brackets.back()])};
}

}  // namespace

std::string too_deep() {
  return fmt::format("nested more than {} levels deep; no key needs that, so flatten it",
                     kMostDepth);
}

std::optional<Fault> scan_source(std::string_view source) {
  if (const std::size_t at = find_control(source); at != kAbsent) {
    return Fault{line_at(source, at), std::string(kControlCharacter)};
  }
  // The parser queues a whole bracketed value before it reports any of it. These counts take in
  // comments and quotes too, hence the slack.
  constexpr std::size_t kMostOpenBrackets = 1000;
  std::size_t open = 0;
  std::size_t marks = 0;
  for (std::size_t i = 0; i < source.size(); ++i) {
    const char letter = source[i];
    if (letter == '[' || letter == '{') ++open;
    if ((letter == ']' || letter == '}') && open > 0) --open;
    if (open > kMostOpenBrackets) return Fault{line_at(source, i), too_deep()};
    if ((letter == ',' || letter == '[' || letter == '{') && ++marks > 2 * kMostValues) {
      return Fault{line_at(source, i),
                   fmt::format("over {} values; use ranges, or split the study", kMostValues)};
    }
  }
  return std::nullopt;
}

Fault explain_syntax_error(std::string_view source, const Fault& complaint) {
  if (auto cause = likely_cause(source); cause && cause->line <= complaint.line) return *cause;
  const bool is_alias = complaint.message.find("anchor") != kAbsent;
  return {complaint.line,
          fmt::format("not valid YAML ({}); {}", printable(complaint.message, 100),
                      is_alias ? "write &name on a value before using *name"
                               : "line up the keys of a section, put a space after each colon, and "
                                 "put text that holds a colon or starts with a sign in quotes")};
}

std::size_t find_control(std::string_view text) {
  for (std::size_t i = 0; i < text.size(); ++i) {
    const auto letter = static_cast<unsigned char>(text[i]);
    if ((letter < ' ' && letter != '\t' && letter != '\n') || letter == 0x7F) return i;
  }
  return kAbsent;
}

bool starts_with_digit(std::string_view text) {
  return !text.empty() && text[0] >= '0' && text[0] <= '9';
}

bool quote_left_open(std::string_view rest, std::size_t key_column) {
  rest = past_anchor_and_tag(rest);
  return (rest.starts_with('"') || rest.starts_with('\'')) &&
         closing_quote(rest, key_column) == kAbsent;
}

bool spells_null(std::string_view rest) {
  rest = past_anchor_and_tag(rest);
  return is_one_of(rest.substr(0, rest.find_first_of(" \t\n,]}")), {"null", "Null", "NULL", "~"});
}

bool CommaWatch::splits_number(std::string_view source, std::size_t at) {
  const std::optional<std::size_t> previous = std::exchange(previous_, at);
  if (!previous || at < *previous + 2) return false;
  const std::string_view before = source.substr(*previous, at - 1 - *previous);
  const std::string_view rest = source.substr(at);
  // The indent of a line that goes on with the list says nothing of how its values are spaced.
  if (source.substr(*previous, at - *previous).find('\n') != kAbsent) return false;
  // In 0,0.5 the comma is no decimal comma, as a point follows, and it sets no thousands apart.
  const std::size_t digits = std::min(rest.find_first_not_of("0123456789"), rest.size());
  const bool tight = source[at - 1] == ',' && digits > 0 &&
                     (digits == 3 || !rest.substr(digits).starts_with('.')) &&
                     before.find_first_not_of("+-0123456789") == kAbsent;
  tight_ |= tight;
  spaced_ |= source[at - 1] == ' ';
  const bool leading_zero = tight && rest[0] == '0' && starts_with_digit(rest.substr(1));
  return leading_zero || (tight_ && spaced_);
}

}  // namespace lrmsim::config
