#pragma once

#include <charconv>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "core/time.hpp"

/// Numbers and durations as people write them, in any locale. Failures are InputErrors that give
/// the cure; the caller adds the place.
namespace lrmsim {

std::string_view trim(std::string_view text);

/// `text` for a terminal: cut after `most` bytes, and with `mask` for each control character.
std::string printable(std::string_view text, std::size_t most = std::string_view::npos,
                      char mask = ' ');

/// `text` in quotes for a message: shortened and printable.
std::string in_quotes(std::string_view text);

/// All of `text` as std::from_chars reads a T; nothing if any of it is something else.
template <class T>
std::optional<T> read_plain(std::string_view text) {
  T value{};
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc{} && stop == text.data() + text.size() ? std::optional(value)
                                                                   : std::nullopt;
}

/// A finite decimal number: 0.5, -3, 1e6, 1_000.
double parse_number(std::string_view text);

/// A whole number of any size, as decimal digits: 1e6, 1_000 and 010 give 1000000, 1000 and 10.
std::string parse_digits(std::string_view text);
std::uint64_t parse_whole(std::string_view text);

/// A number and a unit: 1 h, 60min, 1.5 y. Exact to the nanosecond.
Duration parse_duration(std::string_view text);

/// The same, to the nearest nanosecond, for a number that a program has computed.
Duration parse_rounded_duration(std::string_view text);

/// The symbol of a unit of time, such as h for `Hours` or `hr`; empty if it is none.
std::string_view time_unit(std::string_view text);

/// In the largest unit that gives a whole number.
std::string format_duration(Duration duration);

/// The shortest text that parse_number reads back as `value`.
std::string format_number(double value);
/// The same in brackets, between commas.
std::string format_numbers(std::span<const double> values);

}  // namespace lrmsim
