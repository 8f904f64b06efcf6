#include "core/text/csv.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <iterator>
#include <set>

#include "core/input_error.hpp"
#include "core/text/encoding.hpp"
#include "core/text/nearest_name.hpp"
#include "core/text/scalars.hpp"

namespace lrmsim {
namespace {

using Row = CsvTable::Row;
constexpr std::size_t kMostColumns = 1024;
constexpr std::size_t kMostLines = 2'000'000;
constexpr std::size_t kMostCells = 10'000'000;
constexpr std::size_t kMostTitleRows = 50;
constexpr std::string_view kTooManyCells = "over 1e7 cells; shorten the table";
constexpr auto kAbsent = std::string_view::npos;

/// The first `most` rows that are not empty.
std::vector<Row> split(const std::string& name, std::string_view text, char separator,
                       std::size_t most) {
  std::vector<Row> rows;
  std::size_t line = 1;
  Row row{line, {}};
  std::string cell;
  bool quoting = false;
  for (std::size_t i = 0; i <= text.size() && rows.size() < most; ++i) {
    const char letter = i < text.size() ? text[i] : '\n';
    if (letter == '\n') ++line;
    if (letter == '"' && quoting && text.substr(i, 2) == "\"\"") {
      cell += text[i++];
    } else if (letter == '"' && (quoting || cell.empty())) {
      quoting = !quoting;
    } else if (quoting || (letter != separator && letter != '\n')) {
      if (!cell.empty() || (letter != ' ' && letter != '\t')) cell += letter;
    } else {
      if (row.cells.size() == kMostColumns) {
        throw InputError(fmt::format("{}:{}: more than {} columns; remove those not needed", name,
                                     row.line, kMostColumns));
      }
      row.cells.emplace_back(trim(cell));
      cell.clear();
      if (letter != '\n') continue;
      while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
      if (!row.cells.empty()) rows.push_back(row);
      row = {line, {}};
    }
  }
  if (quoting)
    throw InputError(fmt::format("{}:{}: a quote is left open; close it", name, row.line));
  return rows;
}

/// NumPy and R start a comment with #, and MATLAB with %. A spreadsheet's #DIV/0! or #### is none.
bool is_comment(const Row& row) {
  const std::string& first = row.cells[0];
  const bool is_error = row.cells.size() > 1 && first.size() > 1 && first[0] == '#' &&
                        (first[1] == '#' || (first[1] >= 'A' && first[1] <= 'Z')) &&
                        first.find(' ') == kAbsent;
  return first.find_first_of("#%") == 0 && !is_error;
}

Row uncommented(Row row) {
  std::string& first = row.cells[0];
  if (is_comment(row)) first.erase(0, first.find_first_not_of("#% \t"));
  return row;
}

/// pandas makes up a heading where it reads none.
bool is_unnamed(const Heading& heading) {
  return heading.key.empty() || heading.key.starts_with("unnamed:");
}

/// [2 days ]01:30:00.5, as pandas and MATLAB write a duration.
Duration parse_clock(std::string_view text) {
  const std::size_t start = text.rfind(' ') + 1;
  const std::string_view clock = text.substr(start);
  const std::size_t colon = clock.find(':');
  if (colon == kAbsent || clock.size() < colon + 6 || clock.rfind(':') != colon + 3) {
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

/// Whether `mark` could be a thousands separator in this cell, as in 2,000.
bool may_group_thousands(std::string_view cell, char mark) {
  if (cell.starts_with('-') || cell.starts_with('+')) cell.remove_prefix(1);
  const std::size_t at = cell.find(mark);
  if (at == kAbsent || at == 0 || at > 3 || cell[0] == '0') return false;
  const std::size_t end = std::min(cell.find_first_not_of("0123456789", at + 1), cell.size());
  return end == at + 4 && cell.substr(end, 1) != "e" && cell.substr(end, 1) != "E";
}

bool has_decimal(std::string_view cell, char mark) {
  return cell.find(mark) != kAbsent && cell.find_first_of("+-0123456789") == 0 &&
         !may_group_thousands(cell, mark);
}

}  // namespace

CsvTable::CsvTable(std::string name, std::string_view bytes, std::span<const std::string> required)
    : name_(std::move(name)) {
  const auto count = [](std::string_view text, char letter) {
    return static_cast<std::size_t>(std::count(text.begin(), text.end(), letter));
  };
  if (std::max(count(bytes, '\n'), count(bytes, '\r')) > kMostLines) {
    throw InputError(fmt::format("{}:1: over 2e6 lines; shorten the table", name_));
  }
  const std::string text = decode_text(bytes);
  // A comment or a title may name the columns too, so the plainest header is looked for first.
  enum class Match { kExact, kResembling, kCommented };
  std::pair<std::size_t, std::size_t> best_score;
  Row best{1, {}};
  std::string absent;
  for (const Match match : {Match::kExact, Match::kResembling, Match::kCommented}) {
    for (const char separator : {',', ';', '\t', '|'}) {
      separator_ = separator;
      const std::vector<Row> top = split(name_, text, separator, kMostTitleRows);
      for (std::size_t i = 0; i < top.size(); ++i) {
        if (is_comment(top[i]) != (match == Match::kCommented)) continue;
        set_header(top[i]);
        std::vector<std::string> lacking;
        std::copy_if(required.begin(), required.end(), std::back_inserter(lacking), [&](auto& c) {
          return !(match == Match::kExact ? find_exactly(c) : find(c));
        });
        if (lacking.empty()) {
          if (count(text, separator) > kMostCells) reject(header_, 0, kTooManyCells);
          adopt(split(name_, text, separator, kAbsent), i);
          return;
        }
        const std::pair score(required.size() - lacking.size(), headings_.size());
        if (score <= best_score) continue;
        best_score = score;
        best = header_;
        absent = fmt::format("{}", fmt::join(lacking, " or "));
      }
    }
  }
  const std::string needed =
      fmt::format("a header row with the columns {}", fmt::join(required, ", "));
  if (best.cells.empty()) throw InputError(fmt::format("{}:1: no rows; add {}", name_, needed));
  throw InputError(
      fmt::format("{}:{}: no column {} among '{}'; the table needs {}", name_, best.line, absent,
                  printable(fmt::format("{}", fmt::join(best.cells, "', '")), 200), needed));
}

void CsvTable::set_header(Row row) {
  header_ = uncommented(std::move(row));
  headings_ = std::vector<Heading>(header_.cells.begin(), header_.cells.end());
}

/// Whether `row` is one of units: it has a known one, and no figure.
bool CsvTable::take_units(const Row& row) {
  if (row.cells.size() > headings_.size()) return false;
  bool known = false;
  for (std::size_t column = 0; column < row.cells.size(); ++column) {
    const std::string& cell = row.cells[column];
    if (holds_remarks(column) || is_unnamed(headings_[column]) || cell == "1") continue;
    if (cell.find_first_of("0123456789") != kAbsent) return false;
    known |= is_known_unit(cell);
  }
  if (!known) return false;
  for (std::size_t column = 0; column < row.cells.size(); ++column) {
    const std::string unit = is_missing(row.cells[column]) ? "" : plain_unit(row.cells[column]);
    std::string& stated = headings_[column].unit;
    if (unit.empty()) continue;
    if (is_known_unit(stated) && stated != unit) {
      reject(row, column, "the heading has another unit; keep one");
    }
    stated = unit;
  }
  return true;
}

/// A comment, or a row whose values are all missing.
bool CsvTable::holds_nothing(const Row& row) const {
  const bool labelled = holds_remarks(0) || is_unnamed(headings_[0]);
  if (is_comment(row) && (!labelled || row.cells.size() == 1)) return true;
  return std::all_of(row.cells.begin() + (labelled ? 1 : 0), row.cells.end(), is_missing);
}

void CsvTable::adopt(std::vector<Row> rows, std::size_t header) {
  const std::size_t width = header_.cells.size();
  std::set<std::string> names;
  for (std::size_t column = 0; column < width; ++column) {
    if (!header_.cells[column].empty() && !names.insert(headings_[column].key).second) {
      reject(header_, column, "the column is there twice; keep one");
    }
  }
  rows.erase(rows.begin(), rows.begin() + static_cast<std::ptrdiff_t>(header) + 1);
  if (!rows.empty() && take_units(uncommented(rows.front()))) rows.erase(rows.begin());
  std::erase_if(rows, [&](const Row& row) { return holds_nothing(row); });
  if (rows.size() * width > kMostCells) reject(header_, 0, kTooManyCells);
  for (Row& row : rows) {
    if (row.cells.size() > width) {
      throw InputError(fmt::format(
          "{}:{}: {} cells under {} columns; with decimal commas, separate cells by semicolons",
          name_, row.line, row.cells.size(), width));
    }
    row.cells.resize(width);
    for (const std::string& cell : row.cells) {
      has_decimal_point_ |= has_decimal(cell, '.');
      has_decimal_comma_ |= has_decimal(cell, ',');
    }
  }
  rows_ = std::move(rows);
}

std::optional<std::size_t> CsvTable::find_exactly(std::string_view column) const {
  const std::string key = Heading::key_of(column);
  for (std::size_t i = 0; i < headings_.size(); ++i) {
    if (headings_[i].key == key) return i;
  }
  return std::nullopt;
}

std::optional<std::size_t> CsvTable::find(std::string_view column) const {
  if (const auto exact = find_exactly(column)) return exact;
  for (std::size_t i = 0; i < headings_.size(); ++i) {
    if (headings_[i].resembles(column)) return i;
  }
  return std::nullopt;
}

bool CsvTable::holds_remarks(std::size_t column) const {
  const std::string& key = headings_[column].key;
  return key.starts_with("note") || key.starts_with("remark") || key.starts_with("comment");
}

/// For a column that only others of its kind precede.
bool CsvTable::is_index(std::size_t column) const {
  const Heading& heading = headings_[column];
  if (is_unnamed(heading) || is_one_of(heading.key, {"index", "row", "...1"})) return true;
  // R and pandas give these names to an index that they read back, but so might a user to data.
  if (!is_one_of(heading.key, {"x", "x.1", "level_0"})) return false;
  const std::size_t first = heading.key == "level_0" ? 0 : 1;
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    if (rows_[i].cells[column] != std::to_string(first + i)) return false;
  }
  return true;
}

std::vector<std::size_t> CsvTable::data_columns() const {
  std::size_t column = 0;
  while (column < headings_.size() && is_index(column)) ++column;
  std::vector<std::size_t> columns;
  for (; column < headings_.size(); ++column) {
    if (!is_unnamed(headings_[column])) {
      if (!holds_remarks(column)) columns.push_back(column);
      continue;
    }
    for (const Row& row : rows_) {
      if (is_missing(row.cells[column])) continue;
      reject(row, column, "a value under no heading; name the column, or remove it");
    }
  }
  return columns;
}

bool CsvTable::is_missing(std::string_view cell) {
  if (!cell.empty() && cell[0] >= '0' && cell[0] <= '9') return false;
  return is_one_of(lower_case(cell), {"", "na", "n/a", "#n/a", "<na>", "nan", "nat", "null",
                                      "<missing>", "<undefined>", "-", "--", "---", "–", "—"});
}

std::string CsvTable::with_decimal_point(const Row& row, std::size_t column) const {
  std::string cell = row.cells[column];
  if (cell.empty()) throw InputError("the cell is empty; fill it in, or remove the row");
  if (is_missing(cell)) {
    throw InputError(in_quotes(cell) +
                     " leaves out a value that is needed; fill it in, or remove the row");
  }
  constexpr std::string_view kMinusSign = "−";
  if (cell.starts_with(kMinusSign)) cell = fmt::format("-{}", cell.substr(kMinusSign.size()));
  // 2,000 and 2.000 are read as fractions only where the rest of the table settles the matter.
  const bool commas_decide = has_decimal_comma_ && !has_decimal_point_;
  const bool points_decide = !has_decimal_comma_ && (has_decimal_point_ || separator_ != ';');
  if ((may_group_thousands(cell, ',') && !commas_decide) ||
      (may_group_thousands(cell, '.') && !points_decide)) {
    throw InputError(in_quotes(cell) +
                     " could be thousands or a fraction; drop the separator, or add a decimal");
  }
  std::replace(cell.begin(), cell.end(), ',', '.');
  return cell;
}

double CsvTable::number(const Row& row, std::size_t column, std::string_view unit) const {
  if (const std::string& stated = headings_[column].unit; !stated.empty() && stated != unit) {
    reject(header_, column,
           fmt::format("the unit {} does not fit; give {}", in_quotes(stated),
                       unit.empty() ? "plain numbers" : "the values in " + in_quotes(unit)));
  }
  try {
    return parse_number(with_decimal_point(row, column));
  } catch (const InputError& error) {
    reject(row, column, error.what());
  }
}

Duration CsvTable::duration(const Row& row, std::size_t column) const {
  try {
    const std::string cell = with_decimal_point(row, column);
    if (cell.find(':') != kAbsent) return parse_clock(cell);
    const bool is_bare = cell.find_last_of("0123456789.") == cell.size() - 1;
    return parse_rounded_duration(is_bare ? cell + " " + headings_[column].unit : cell);
  } catch (const InputError& error) {
    reject(row, column, error.what());
  }
}

void CsvTable::reject(const Row& row, std::size_t column, std::string_view message) const {
  throw InputError(fmt::format("{}:{}: column {}: {}", name_, row.line,
                               in_quotes(header_.cells[column]), message));
}

std::string csv_cell(std::string_view text) {
  double ignored = 0;
  const char* const end = text.data() + text.size();
  const bool is_number = std::from_chars(text.data(), end, ignored).ptr == end;
  const bool is_formula = !is_number && trim(text).find_first_of("=+-@") == 0;
  std::string cell = fmt::format("{}{}", is_formula ? "'" : "", text);
  if (cell.find_first_of(",;\t\"\r\n") == kAbsent) return cell;
  std::string escaped(1, '"');
  for (const char letter : cell) escaped.append(letter == '"' ? 2 : 1, letter);
  return escaped + '"';
}

}  // namespace lrmsim
