#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

/// Slips that the YAML parser accepts or explains badly, and that show only in the source text.
namespace lrmsim::config {

inline constexpr std::string_view kOpenQuote =
    "a quote is left open; close it, or indent the lines that continue its text";
inline constexpr std::string_view kControlCharacter =
    "a control character; remove it, and save the file as plain text";
inline constexpr std::string_view kSecondDocument =
    "a second document, or text after the end of the first; remove it, or give it its own file";
inline constexpr std::string_view kDecimalComma =
    "a comma splits a number; write a decimal point, as in 0.5, no thousands separator, and a "
    "space after each comma between values";
std::string too_deep();

struct Fault {
  std::size_t line = 0;
  std::string message;
};

/// What must be refused before parsing: control characters, and brackets without end.
std::optional<Fault> scan_source(std::string_view source);

/// The parser's complaint with its likely cause and cure.
Fault explain_syntax_error(std::string_view source, const Fault& complaint);

/// Where the first control character is, other than a tab or a line end.
std::size_t find_control(std::string_view text);

bool starts_with_digit(std::string_view text);

/// Whether the scalar at the start of `rest` opens a quote that never closes, or only after a line
/// that is indented no further than `key_column`, and so is a key that the quote has swallowed.
bool quote_left_open(std::string_view rest, std::size_t key_column);

/// Whether the value at the start of `rest` is null in so many letters, and not a blank.
bool spells_null(std::string_view rest);

/// Tells [0,5, 1,5] and [0,05], where commas stand inside numbers, from [1,2,3].
class CommaWatch {
 public:
  /// Call it with the position of each scalar of one bracketed list.
  bool splits_number(std::string_view source, std::size_t at);

 private:
  std::optional<std::size_t> previous_;
  bool tight_ = false;
  bool spaced_ = false;
};

}  // namespace lrmsim::config
