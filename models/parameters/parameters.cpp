#include "models/parameters/parameters.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "core/input_error.hpp"
#include "core/text/nearest_name.hpp"
#include "core/text/scalars.hpp"

namespace lrmsim {
namespace {

using Type = Declaration::Type;

[[noreturn]] void out_of_range(const Declaration& declaration, std::string_view text) {
  throw InputError(
      fmt::format("{} is out of range; give {}", in_quotes(text), declaration.range()));
}

double bounded_number(const Declaration& declaration, std::string_view text) {
  const double value = parse_number(text);
  const Bounds& bounds = declaration.bounds;
  if (value < bounds.min || value > bounds.max || (bounds.excludes_min && value == bounds.min)) {
    out_of_range(declaration, text);
  }
  return value;
}

}  // namespace

std::string Declaration::range() const {
  std::string text;
  switch (type) {
    case Type::kNumber:
    case Type::kNumbers:
      text = fmt::format("{} {} {:g} {} {:g}",
                         type == Type::kNumber ? "a number"
                         : rising              ? "rising numbers"
                                               : "numbers",
                         bounds.excludes_min ? "above" : "from", bounds.min,
                         bounds.excludes_min ? "up to" : "to", bounds.max);
      break;
    case Type::kWhole:
      text = fmt::format("a whole number from {:.0f}", bounds.min);
      if (bounds.max < 0x1p64) text += fmt::format(" to {:.9g}", bounds.max);
      break;
    case Type::kDuration:
      text = fmt::format("a duration from {} to {:g} y",
                         format_duration(scaled(Duration(1), bounds.min)),
                         bounds.max / nanoseconds(kYear));
      break;
    case Type::kChoice:
      return fmt::format("one of {}", fmt::join(words, ", "));
    case Type::kText:
      return "text";
  }
  return words.empty() ? text : text + ", or " + words.front();
}

template <class T, class Parse, class Format>
void Parameters::scalar(Declaration declaration, std::optional<T>& value, std::string_view word,
                        Parse parse, Format format) {
  if (!word.empty()) declaration.words.emplace_back(word);
  const auto spelling = [&] { return value ? format(*value) : std::string(word); };
  declaration.fallback = spelling();
  declare(declaration, [&](std::span<std::string> texts, bool is_list) {
    if (is_list) {
      throw InputError(fmt::format("a list does not fit here; give {}, or move the list to `sweep`",
                                   declaration.range()));
    }
    try {
      const bool is_word = !word.empty() && lower_case(trim(texts[0])) == word;
      value = is_word ? std::nullopt : std::optional<T>(parse(declaration, texts[0]));
    } catch (const InputError& error) {
      if (word.empty() || std::string_view(error.what()).ends_with(word)) throw;
      throw InputError(fmt::format("{}; or write {}", error.what(), word));
    }
    texts[0] = spelling();
  });
}

void Parameters::number(Key key, std::optional<double>& value, Bounds bounds,
                        std::string_view word) {
  scalar({key, Type::kNumber, bounds, {}, {}}, value, word, bounded_number, format_number);
}

void Parameters::whole(Key key, std::optional<std::uint64_t>& value, std::uint64_t min,
                       std::uint64_t max, std::string_view word) {
  const auto parse = [&](const Declaration& declaration, std::string_view text) {
    const std::uint64_t whole = parse_whole(text);
    if (whole < min || whole > max) out_of_range(declaration, text);
    return whole;
  };
  scalar({key, Type::kWhole, {static_cast<double>(min), static_cast<double>(max)}, {}, {}}, value,
         word, parse, [](std::uint64_t whole) { return std::to_string(whole); });
}

void Parameters::duration(Key key, std::optional<Duration>& value, Duration min,
                          std::string_view word) {
  const auto parse = [&](const Declaration& declaration, std::string_view text) {
    const Duration duration = parse_duration(text);
    if (duration < min) out_of_range(declaration, text);
    return duration;
  };
  scalar({key, Type::kDuration, {nanoseconds(min), nanoseconds(kLongestDuration)}, {}, {}}, value,
         word, parse, format_duration);
}

void Parameters::digits(Key key, std::optional<std::string>& value, std::string_view word) {
  scalar(
      {key, Type::kWhole, {0, std::numeric_limits<double>::infinity()}, {}, {}}, value, word,
      [](const Declaration&, std::string_view text) { return parse_digits(text); },
      std::identity());
}

void Parameters::number(Key key, double& value, Bounds bounds) {
  std::optional<double> given = value;
  number(key, given, bounds, "");
  value = *given;
}

void Parameters::whole(Key key, std::uint64_t& value, std::uint64_t min, std::uint64_t max) {
  std::optional<std::uint64_t> given = value;
  whole(key, given, min, max, "");
  value = *given;
}

void Parameters::duration(Key key, Duration& value, Duration min) {
  std::optional<Duration> given = value;
  duration(key, given, min, "");
  value = *given;
}

void Parameters::text(Key key, std::string& value) {
  std::optional<std::string> given = value;
  scalar(
      {key, Type::kText, {}, {}, {}}, given, "",
      [](const Declaration&, const std::string& text) { return text; }, std::identity());
  value = *given;
}

void Parameters::flag(Key key, bool& value) { choice(key, value, {"false", "true"}); }

void Parameters::numbers(Key key, std::vector<double>& values, Bounds bounds,
                         std::string_view word) {
  Declaration declaration{key, Type::kNumbers, bounds, {}, std::string(word)};
  if (!word.empty()) declaration.words.emplace_back(word);
  number_list(std::move(declaration), values);
}

void Parameters::any_numbers(Key key, std::vector<double>& values, Bounds bounds) {
  number_list({key, Type::kNumbers, bounds, {}, {}, false}, values);
}

void Parameters::defaults_file(Key key) {
  std::string path;
  text(key, path);
}

void Parameters::number_list(Declaration declaration, std::vector<double>& values) {
  const std::string word = declaration.fallback;
  if (!values.empty()) declaration.fallback = format_numbers(values);
  declare(declaration, [&](std::span<std::string> texts, bool is_list) {
    values.clear();
    if (!is_list && !word.empty() && lower_case(trim(texts[0])) == word) {
      texts[0] = word;
      return;
    }
    if (!is_list || texts.empty()) {
      throw InputError(fmt::format("give a list in brackets: {}", declaration.range()));
    }
    for (std::string& text : texts) {
      const double value = bounded_number(declaration, text);
      if (declaration.rising && !values.empty() && value <= values.back()) {
        throw InputError(
            fmt::format("{} does not rise above the number before it; put the list in "
                        "order, with decimal points and not commas",
                        in_quotes(text)));
      }
      values.push_back(value);
      text = format_number(value);
    }
  });
}

std::size_t Parameters::choose(Key key, std::size_t chosen, std::vector<std::string> names) {
  const auto parse = [](const Declaration& declaration, std::string_view text) {
    const auto& words = declaration.words;
    const std::optional<bool> truth = truth_of(trim(text));
    if (truth && words == std::vector<std::string>{"false", "true"})
      return static_cast<std::size_t>(*truth);
    const auto found = std::find(words.begin(), words.end(), lower_case(trim(text)));
    if (found == words.end()) {
      const auto meant = meant_name(text, words);
      throw InputError(fmt::format("{} is not {}; {}", in_quotes(text), declaration.range(),
                                   meant ? "did you mean " + *meant + "?" : "choose one of those"));
    }
    return static_cast<std::size_t>(found - words.begin());
  };
  std::optional<std::size_t> given = chosen;
  scalar({key, Type::kChoice, {}, names, {}}, given, "", parse,
         [&](std::size_t index) { return names[index]; });
  return *given;
}

}  // namespace lrmsim
