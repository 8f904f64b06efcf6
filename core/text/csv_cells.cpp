// What a cell of a CsvTable says.
#include <fmt/format.h>

#include <algorithm>

#include "core/input_error.hpp"
#include "core/text/csv.hpp"
#include "core/text/nearest_name.hpp"
#include "core/text/scalars.hpp"

namespace lrmsim {
namespace {

constexpr std::string_view kNumerals = "0123456789";
constexpr auto kNowhere = std::string_view::npos;

/// A number as it is written: `-1 234,5`, `e-4` and `mV`.
struct WrittenNumber {
  std::string digits;  ///< With the sign, points and commas. Empty if it is no number.
  std::string exponent;
  std::string unit;
};

std::size_t count_numerals(std::string_view text) {
  const auto is_numeral = [](char letter) { return letter >= '0' && letter <= '9'; };
  return static_cast<std::size_t>(std::ranges::find_if_not(text, is_numeral) - text.begin());
}

/// Takes an exponent's sign and digits off the front of `text`; nothing if there are no digits.
std::string take_power(std::string_view& text) {
  const std::size_t sign = text.find_first_of("+-") == 0 ? 1 : 0;
  const std::size_t length = sign + count_numerals(text.substr(sign));
  if (length == sign) return "";
  std::string exponent = fmt::format("e{}", text.substr(0, length));
  text.remove_prefix(length);
  return exponent;
}

WrittenNumber take_apart(std::string_view text) {
  WrittenNumber number;
  std::size_t end = text.find_first_of("+-") == 0 ? 1 : 0;
  number.digits = text.substr(0, end);
  bool has_numeral = false;
  for (; end < text.size(); ++end) {
    const char letter = text[end];
    const bool groups = (letter == ' ' || letter == '\'') && has_numeral &&
                        number.digits.find_first_of(".,") == kNowhere &&
                        count_numerals(text.substr(end + 1)) == 3;
    if (groups) continue;
    const bool is_numeral = letter >= '0' && letter <= '9';
    if (!is_numeral && letter != '.' && letter != ',' && letter != '_') break;
    has_numeral |= is_numeral;
    number.digits += letter;
  }
  if (!has_numeral) return {};
  text = trim(text.substr(end));
  std::string_view power = text.substr(std::min<std::size_t>(1, text.size()));
  if (text.find_first_of("eE") == 0) {
    number.exponent = take_power(power);
  } else if (text.starts_with('^') && number.digits == "10") {
    number.exponent = take_power(power);
    if (!number.exponent.empty()) number.digits.pop_back();
  } else if (text.find_first_of("xX*") == 0) {
    // A pasted 10⁻⁴ loses its raising.
    power = trim(power);
    const std::size_t lead = power.starts_with("10**") ? 4 : power.starts_with("10^") ? 3 : 2;
    if (lead > 2 || power.starts_with("10-"))
      number.exponent = take_power(power = power.substr(lead));
  }
  number.unit = number.exponent.empty() ? text : trim(power);
  return number;
}

/// Whether `mark` could be a thousands separator in these digits, as in 2,000 or 1.000.000.
bool may_group_thousands(std::string_view digits, char mark) {
  if (digits.find_first_of("+-") == 0) digits.remove_prefix(1);
  const std::size_t first = count_numerals(digits);
  if (first == 0 || first > 3 || first == digits.size() || digits[0] == '0') return false;
  for (digits.remove_prefix(first); !digits.empty(); digits.remove_prefix(4)) {
    if (digits[0] != mark || count_numerals(digits.substr(1)) != 3) return false;
  }
  return true;
}

/// Throws if the cell has no number to read.
WrittenNumber number_in(std::string_view cell, std::string_view text) {
  if (cell.empty()) throw InputError("the cell is empty; fill it in, or remove the row");
  WrittenNumber number = take_apart(text);
  if (number.digits.empty() && CsvTable::is_missing(cell)) {
    throw InputError(in_quotes(cell) +
                     " leaves out a value that is needed; fill it in, or remove the row");
  }
  return number;
}

bool looks_like_unit(std::string_view text) {
  return text.find_first_of("./") != 0 && std::ranges::all_of(lower_case(text), [](char c) {
           return (c >= 'a' && c <= 'z') || (c & 0x80) != 0 ||
                  std::string_view(" %/.").find(c) != kNowhere;
         });
}

/// [2 days ]01:30:00.5, as pandas and MATLAB write a duration.
Duration parse_clock(std::string_view text) {
  const std::size_t start = text.rfind(' ') + 1;
  const std::string_view clock = text.substr(start);
  const std::size_t colon = clock.find(':');
  if (colon == kNowhere || clock.size() < colon + 6 || clock.rfind(':') != colon + 3) {
    throw InputError(in_quotes(text) +
                     " is not a duration; write hh:mm:ss, or a number and a unit");
  }
  const auto part = [](std::string_view number, std::string_view unit) {
    return parse_rounded_duration(fmt::format("{} {}", number, unit));
  };
  const Duration total = (start == 0 ? Duration() : parse_duration(text.substr(0, start))) +
                         part(clock.substr(0, colon), "h") +
                         part(clock.substr(colon + 1, 2), "min") +
                         part(clock.substr(colon + 4), "s");
  if (total > kLongestDuration)
    throw InputError(in_quotes(text) + " is too long; the most is 1e6 y");
  return total;
}

}  // namespace

bool CsvTable::is_missing(std::string_view cell) {
  if (!cell.empty() && cell[0] >= '0' && cell[0] <= '9') return false;
  return is_one_of(lower_case(cell), {"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "nat", "null",
                                      "<missing>", "<undefined>", "-", "--", "---", "–", "—"});
}

bool CsvTable::starts_with_number(std::string_view cell) {
  const std::string text = plain_text(cell.substr(0, 16));
  const std::size_t first = text.find_first_not_of("+-.,<=( ");
  return first != kNowhere && kNumerals.find(text[first]) != kNowhere;
}

void CsvTable::survey_marks() {
  column_marks_.resize(headings_.size());
  for (std::size_t column = 0; column < headings_.size(); ++column) {
    if (roles_[column] != Role::kData) continue;
    Marks& marks = column_marks_[column];
    for (const Row& row : rows_) {
      const std::string& cell = row.cells[column];
      if (cell.find_first_of(".,") == kNowhere) {
        marks.none |= cell.find_first_of("123456789") == 0;
        continue;
      }
      if (marks.point && cell.find(',') == kNowhere) continue;
      const WrittenNumber number = take_apart(plain_text(cell));
      const std::size_t last = number.digits.find_last_of(".,");
      if (last == kNowhere || last + 1 == number.digits.size()) continue;
      const char mark = number.digits[last];
      if (number.digits.find(mark) != last) continue;
      if (number.exponent.empty() && may_group_thousands(number.digits, mark)) continue;
      (mark == '.' ? marks.point : marks.comma) = true;
    }
    marks_.point |= marks.point;
    marks_.comma |= marks.comma;
  }
}

/// With a decimal point, and nothing between the thousands.
std::string CsvTable::plain_digits(std::string digits, std::size_t column, Measure measure,
                                   std::string_view cell) const {
  const std::size_t last = digits.find_last_of(".,");
  if (last == kNowhere) return digits;
  const char mark = digits[last];
  const bool is_point = mark == '.';
  if (!may_group_thousands(digits, mark)) {
    const char other = is_point ? ',' : '.';
    if (may_group_thousands(digits.substr(0, last), other)) std::erase(digits, other);
    std::ranges::replace(digits, ',', '.');
    return digits;
  }
  // 2,000 and 2.000 are read only where the rest of the table settles the matter.
  const bool groups_by_commas = separator_ != ';' && !marks_.comma &&
                                (marks_.point || (separator_ == ',' && measure == Measure::kCount));
  if (digits.find(mark) != last || (!is_point && groups_by_commas)) {
    std::erase(digits, mark);
    return digits;
  }
  const bool table_has_fractions = is_point ? !marks_.comma && (marks_.point || separator_ != ';')
                                            : marks_.comma && !marks_.point;
  // Counts seldom have fractions, and who writes 24 in one row would not write 1.000 for 1.
  const Marks& here = column_marks_[column];
  const bool is_odd_here = !(is_point ? here.point : here.comma) &&
                           (measure == Measure::kCount ||
                            (measure != Measure::kPlain && here.none && digits.ends_with('0')));
  if (!table_has_fractions || is_odd_here) {
    throw InputError(in_quotes(cell) +
                     " could be thousands or a fraction; drop the separator, or add a decimal");
  }
  digits[last] = '.';
  return digits;
}

double CsvTable::figure(const Row& row, std::size_t column, std::string_view text, Measure measure,
                        std::string_view unit) const {
  const std::string& cell = row.cells[column];
  const std::string& stated = headings_[column].unit;
  if (measure != Measure::kAsStated && !stated.empty() && !converted(1, stated, measure)) {
    reject(header_, column,
           fmt::format("the unit {} does not fit; give {}", in_quotes(stated), units_of(measure)));
  }
  if (!stated.empty()) unit = stated;
  try {
    const WrittenNumber number = number_in(cell, text);
    if (number.digits.empty() || !looks_like_unit(number.unit)) {
      throw InputError(in_quotes(cell) +
                       " is not a finite number; write one such as 0.5 or -3e-4, or start a row "
                       "of comments with #");
    }
    // No thousands come before an exponent, and 1.5k is meant as it stands.
    const std::string own = number.unit.empty() ? "" : plain_unit(number.unit);
    std::string digits = number.digits;
    if (number.exponent.empty()) {
      const bool is_scaled = measure == Measure::kCount && !(own.empty() && unit.empty());
      digits = plain_digits(std::move(digits), column, is_scaled ? Measure::kPlain : measure, cell);
    }
    std::ranges::replace(digits, ',', '.');
    const double value = parse_number(digits + number.exponent);
    if (!number.unit.empty()) unit = own;
    if (measure == Measure::kAsStated) {
      if (number.unit.empty() || own == (stated.empty() ? "v" : stated)) return value;
      throw InputError(in_quotes(cell) + " is not in its column's unit; state one, in the heading");
    }
    const std::optional<double> result = converted(value, unit, measure);
    if (!result || (!number.unit.empty() && own.empty() && measure != Measure::kCount)) {
      throw InputError(
          fmt::format("the unit {} does not fit; give {}",
                      in_quotes(number.unit.empty() ? unit : std::string_view(number.unit)),
                      units_of(measure)));
    }
    constexpr double kLeastKelvin = 200;
    if (measure == Measure::kCelsius && unit.empty() && value > kLeastKelvin) {
      throw InputError(in_quotes(cell) + " may not be in °C; state the unit in the heading");
    }
    return *result;
  } catch (const InputError& error) {
    reject(row, column, error.what());
  }
}

double CsvTable::number(const Row& row, std::size_t column, Measure measure,
                        std::string_view unit) const {
  return figure(row, column, plain_text(row.cells[column]), measure, unit);
}

std::optional<double> CsvTable::upper_bound(const Row& row, std::size_t column, Measure measure,
                                            std::string_view unit) const {
  const std::string text = plain_text(row.cells[column]);
  if (!text.starts_with('<') || is_missing(text)) return std::nullopt;
  const std::string_view rest = std::string_view(text).substr(text.starts_with("<=") ? 2 : 1);
  return figure(row, column, trim(rest), measure, unit);
}

Duration CsvTable::duration(const Row& row, std::size_t column) const {
  const std::string& cell = row.cells[column];
  try {
    std::string text = plain_text(cell);
    const WrittenNumber number = number_in(cell, text);
    if (number.digits.empty()) {
      throw InputError(in_quotes(cell) +
                       " is not a duration; write a number and a unit, as in 1 h, or start a row "
                       "of comments with #");
    }
    std::ranges::replace(text, ',', '.');
    if (text.find(':') != kNowhere) return parse_clock(text);
    std::string digits = number.exponent.empty()
                             ? plain_digits(number.digits, column, Measure::kSeconds, cell)
                             : number.digits + number.exponent;
    std::ranges::replace(digits, ',', '.');
    const std::string& unit = number.unit.empty() ? headings_[column].unit : number.unit;
    if (unit.empty() && digits.find_first_not_of("0.") == kNowhere) return {};
    if (unit.find_first_of("wW") == 0 && looks_like_unit(unit) && plain_unit(unit) == "wk") {
      const Duration weeks = 7 * parse_rounded_duration(digits + " d");
      if (weeks <= kLongestDuration) return weeks;
    }
    return parse_rounded_duration(fmt::format("{} {}", digits, unit));
  } catch (const InputError& error) {
    reject(row, column, error.what());
  }
}

}  // namespace lrmsim
