#include "core/text/scalars.hpp"

#include <fmt/format.h>
#include <gmpxx.h>

#include <array>
#include <charconv>
#include <cmath>
#include <optional>

#include "core/input_error.hpp"
#include "core/text/nearest_name.hpp"

namespace lrmsim {
namespace {

using namespace std::chrono_literals;

struct Unit {
  std::string_view name;
  std::string_view word;
  std::string_view short_word;
  Duration length;
};

constexpr std::array<Unit, 8> kUnits{{{"y", "year", "yr", kYear},
                                      {"d", "day", "day", 24h},
                                      {"h", "hour", "hr", 1h},
                                      {"min", "minute", "min", 1min},
                                      {"s", "second", "sec", 1s},
                                      {"ms", "millisecond", "msec", 1ms},
                                      {"us", "microsecond", "usec", 1us},
                                      {"ns", "nanosecond", "nsec", 1ns}}};

const Unit* find_unit(std::string_view text) {
  std::string name = lower_case(trim(text));
  if (name == "µs" || name == "μs") name = "us";
  const std::string_view singular(name.data(), name.size() - (name.ends_with('s') ? 1 : 0));
  for (const Unit& unit : kUnits) {
    if (name == unit.name || singular == unit.word || singular == unit.short_word) return &unit;
  }
  return nullptr;
}

/// An anchor of the largest code has fewer digits than this.
constexpr long kMostDigits = 1'000'000;

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

/// The text without a leading plus, and without underscores between digits.
std::string bare_number(std::string_view text) {
  text = trim(text);
  if (text.find(',') != std::string_view::npos) {
    throw InputError(
        fmt::format("{} has a comma; write a decimal point, as in 0.5, and no thousands separator",
                    in_quotes(text)));
  }
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  std::string bare;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool spacer = text[i] == '_' && i > 0 && i + 1 < text.size() && is_digit(text[i - 1]) &&
                        is_digit(text[i + 1]);
    if (!spacer) bare += text[i];
  }
  return bare;
}

/// number * multiplier exactly, or nothing if that is not whole and may not be rounded.
std::optional<mpz_class> exact_multiple(std::string_view text, long multiplier,
                                        bool round = false) {
  const std::string bare = bare_number(text);
  const std::size_t mark = std::min(bare.find_first_of("eE"), bare.size());
  long exponent = 0;
  bool readable = bare.size() < kMostDigits;
  if (mark < bare.size()) {
    exponent = read_plain<long>(bare_number(bare.substr(mark + 1))).value_or(kMostDigits);
    readable &= exponent > -kMostDigits && exponent < kMostDigits;
  }
  std::string digits = bare.substr(0, mark);
  if (const std::size_t point = digits.find('.'); readable && point != std::string::npos) {
    digits.erase(point, 1);
    exponent -= static_cast<long>(digits.size() - point);
  }
  if (digits.starts_with('-')) throw InputError(in_quotes(text) + " is negative; give 0 or more");
  if (!readable || digits.empty() || digits.find_first_not_of("0123456789") != std::string::npos) {
    throw InputError(in_quotes(text) + " is not a number; write one such as 1000 or 1e6");
  }
  if (digits.find_first_not_of('0') == std::string::npos) return 0;
  mpz_class power;
  mpz_ui_pow_ui(power.get_mpz_t(), 10, static_cast<unsigned long>(std::abs(exponent)));
  const mpz_class product = mpz_class(digits, 10) * multiplier;
  if (exponent >= 0) return product * power;
  if (!round && product % power != 0) return std::nullopt;
  return (product + power / 2) / power;
}

Duration read_duration(std::string_view text, bool round) {
  text = trim(text);
  const std::size_t split = text.find_last_of("0123456789.") + 1;
  const Unit* const unit = split == 0 ? nullptr : find_unit(text.substr(split));
  if (unit == nullptr) {
    throw InputError(
        in_quotes(text) +
        " is not a duration; write a number and a unit (ns us ms s min h d y), as in 1 h");
  }
  const auto count =
      exact_multiple(text.substr(0, split), static_cast<long>(unit->length.count()), round);
  if (!count)
    throw InputError(in_quotes(text) + " is finer than 1 ns; round it to whole nanoseconds");
  if (*count > nanoseconds(kLongestDuration)) {
    throw InputError(in_quotes(text) + " is too long; the most is 1e6 y");
  }
  const mpz_class upper = *count >> 64;
  return Duration(static_cast<__int128_t>(upper.get_ui()) << 64 | count->get_ui());
}

}  // namespace

std::string_view trim(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \t\r\n");
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(" \t\r\n") + 1 - first);
}

std::string printable(std::string_view text, std::size_t most, char mask) {
  std::size_t length = std::min(text.size(), most);
  while (length < text.size() && length > 0 && (text[length] & 0xC0) == 0x80) --length;
  std::string shown;
  for (std::size_t i = 0; i < length; ++i) {
    const auto byte = static_cast<unsigned char>(text[i]);
    // U+0080 to U+009F are controls too, and some terminals obey them.
    const bool wide_control = byte == 0xC2 && i + 1 < length && (text[i + 1] & 0xE0) == 0x80;
    shown += byte < ' ' || byte == 0x7F || wide_control ? mask : text[i];
    if (wide_control) ++i;
  }
  return length < text.size() ? shown + "..." : shown;
}

std::string in_quotes(std::string_view text) { return "'" + printable(text, 60) + "'"; }

double parse_number(std::string_view text) {
  const std::string bare = bare_number(text);
  const char* const end = bare.data() + bare.size();
  double value = 0;
  const auto [stop, error] = std::from_chars(bare.data(), end, value);
  if (error == std::errc::result_out_of_range || std::fpclassify(value) == FP_SUBNORMAL) {
    throw InputError(in_quotes(text) +
                     " is too large or too small to hold; give an ordinary number");
  }
  if (error != std::errc{} || stop != end || !std::isfinite(value)) {
    throw InputError(in_quotes(text) +
                     " is not a finite number; write one such as 0.5, with no unit");
  }
  return value == 0 ? 0 : value;
}

std::string parse_digits(std::string_view text) {
  const std::optional<mpz_class> value = exact_multiple(text, 1);
  if (!value) throw InputError(in_quotes(text) + " has a fraction; give a whole number");
  return value->get_str();
}

std::uint64_t parse_whole(std::string_view text) {
  const mpz_class value(parse_digits(text), 10);
  if (!value.fits_ulong_p()) throw InputError(in_quotes(text) + " is too large; stay below 2^64");
  return value.get_ui();
}

Duration parse_duration(std::string_view text) { return read_duration(text, false); }

Duration parse_rounded_duration(std::string_view text) { return read_duration(text, true); }

std::string_view time_unit(std::string_view text) {
  const Unit* const unit = find_unit(text);
  return unit == nullptr ? "" : unit->name;
}

std::string format_duration(Duration duration) {
  if (duration == Duration::zero()) return "0 s";
  const Unit* unit = kUnits.data();
  while (duration % unit->length != Duration::zero()) ++unit;
  return fmt::format("{} {}", duration / unit->length, unit->name);
}

std::string format_number(double value) { return fmt::format("{}", value); }

std::string format_numbers(std::span<const double> values) {
  return fmt::format("[{}]", fmt::join(values, ", "));
}

}  // namespace lrmsim
