#include "core/text/csv.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <iterator>
#include <tuple>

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
    } else if (letter == ' ' && separator == ' ' && !quoting &&
               (i == 0 || is_one_of(text.substr(i - 1, 1), {" ", "\n", "#"}))) {
      continue;  // Padding, or the space after a comment's sign.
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

std::size_t count_of(std::string_view text, char letter) {
  return static_cast<std::size_t>(std::count(text.begin(), text.end(), letter));
}

/// Spaces also stand inside cells, so they separate only where nothing else could.
std::string_view separators_in(std::string_view text) {
  constexpr std::string_view kUsual = ",;\t|";
  return text.find_first_of(kUsual) == kAbsent ? ", " : kUsual;
}

std::string listed_cells(const Row& row) {
  return fmt::format("'{}'", printable(fmt::format("{}", fmt::join(row.cells, "', '")), 200));
}

}  // namespace

CsvTable::CsvTable(std::string name, std::string_view bytes, std::span<const std::string> required)
    : name_(std::move(name)) {
  const std::string text = text_of(bytes);
  // A comment or a title may name the columns too, so the plainest header is looked for first.
  enum class Match { kExact, kResembling, kCommented };
  std::pair<std::size_t, std::size_t> best_score;
  Row best{1, {}};
  std::string absent;
  for (const Match match : {Match::kExact, Match::kResembling, Match::kCommented}) {
    for (const char separator : separators_in(text)) {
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
          read_below(text, i);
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
  throw InputError(fmt::format("{}:{}: no column {} among {}; the table needs {}", name_, best.line,
                               absent, listed_cells(best), needed));
}

CsvTable::CsvTable(std::string name, std::string_view bytes,
                   const std::function<bool(const Heading&)>& knows, std::string_view cure)
    : name_(std::move(name)) {
  const std::string text = text_of(bytes);
  std::tuple<bool, std::size_t, bool, std::size_t> best_score;
  Row best{1, {}};
  std::size_t place = 0;
  for (const char separator : separators_in(text)) {
    const std::vector<Row> top = split(name_, text, separator, kMostTitleRows);
    for (std::size_t i = 0; i < top.size(); ++i) {
      set_header(top[i]);
      auto known = static_cast<std::size_t>(std::ranges::count_if(headings_, knows));
      // A row of data may name one thing, such as its metric.
      if (known == 1 && std::ranges::any_of(top[i].cells, starts_with_number)) known = 0;
      const bool is_plain = !is_comment(top[i]);
      const std::tuple score(is_plain && known > 1, known, is_plain, headings_.size());
      if (score <= best_score) continue;
      best_score = score;
      best = top[i];
      place = i;
      separator_ = separator;
    }
  }
  if (best.cells.empty()) throw InputError(fmt::format("{}:1: no rows; {}", name_, cure));
  if (std::get<1>(best_score) == 0) {
    throw InputError(fmt::format("{}:{}: no header among rows such as {}; {}", name_, best.line,
                                 listed_cells(best), cure));
  }
  set_header(std::move(best));
  read_below(text, place);
}

/// NumPy and R start a comment with #, and MATLAB with %. A spreadsheet's #DIV/0! or #### is none.
bool CsvTable::is_comment(const Row& row) {
  const std::string& first = row.cells[0];
  const bool is_error = row.cells.size() > 1 && first.size() > 1 && first[0] == '#' &&
                        (first[1] == '#' || (first[1] >= 'A' && first[1] <= 'Z')) &&
                        first.find(' ') == kAbsent;
  return first.find_first_of("#%") == 0 && !is_error;
}

CsvTable::Row CsvTable::uncommented(Row row) {
  std::string& first = row.cells[0];
  if (is_comment(row)) first.erase(0, first.find_first_not_of("#% \t"));
  return row;
}

std::string CsvTable::text_of(std::string_view bytes) const {
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0")) {
    throw InputError(fmt::format("{}: this is a workbook or an archive; save it as CSV", name_));
  }
  if (std::max(count_of(bytes, '\n'), count_of(bytes, '\r')) > kMostLines) {
    throw InputError(fmt::format("{}:1: over 2e6 lines; shorten the table", name_));
  }
  return decode_text(bytes);
}

void CsvTable::read_below(const std::string& text, std::size_t header) {
  if (count_of(text, separator_) > kMostCells) reject(header_, 0, kTooManyCells);
  std::vector<Row> rows = split(name_, text, separator_, kAbsent);
  if ((rows.size() - header - 1) * headings_.size() > kMostCells) reject(header_, 0, kTooManyCells);
  adopt(std::move(rows), header);
  survey_marks();
}

void CsvTable::set_header(Row row) {
  header_ = uncommented(std::move(row));
  headings_ = std::vector<Heading>(header_.cells.begin(), header_.cells.end());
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
  // Its own name goes before a lab's.
  const std::string name = Heading(column).name;
  for (const bool by_own_name : {true, false}) {
    for (std::size_t i = 0; i < headings_.size(); ++i) {
      if ((headings_[i].name == name) == by_own_name && headings_[i].resembles(column)) return i;
    }
  }
  return std::nullopt;
}

void CsvTable::reject(const Row& row, std::size_t column, std::string_view message) const {
  const std::string& heading = header_.cells[column];
  throw InputError(fmt::format("{}:{}: column {}: {}", name_, row.line,
                               heading.empty() ? std::to_string(column + 1) : in_quotes(heading),
                               message));
}

std::string text_of_cell(const std::string& cell) {
  const bool guarded = cell.starts_with('\'') && trim(cell.substr(1)).find_first_of("=+-@") == 0;
  return guarded ? cell.substr(1) : cell;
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
