// Which rows and columns of a CsvTable hold data.

#include <fmt/format.h>

#include <algorithm>

#include "core/input_error.hpp"
#include "core/text/csv.hpp"
#include "core/text/nearest_name.hpp"
#include "core/text/scalars.hpp"

namespace lrmsim {
namespace {

constexpr std::string_view kUnitCure = "; a unit counts only in a heading or a cell";

/// pandas makes up a heading where it reads none.
bool is_unnamed(const Heading& heading) {
  return heading.key.empty() || heading.key.starts_with("unnamed:");
}

std::string row_text(const CsvTable::Row& row) {
  return fmt::format("{}", fmt::join(row.cells, ", "));
}

bool names_a_summary(const CsvTable::Row& row) {
  const auto first = std::ranges::find_if_not(row.cells, &std::string::empty);
  return first != row.cells.end() &&
         is_one_of(Heading(*first).name,
                   {"total", "totals", "grandtotal", "sum", "mean", "average", "avg", "median",
                    "min", "max", "std", "stdev", "sd", "stddev"});
}

}  // namespace

void CsvTable::notice_row(const Row& row, std::string_view as, bool is_warning) {
  constexpr std::size_t kMostNotices = 100;
  if (notices_.size() >= kMostNotices && !is_warning) return;
  notices_.insert(
      {row.line, fmt::format("{} is passed over as {}", in_quotes(row_text(row)), as), is_warning});
}

/// Whether `row` is one of units: it has a known one, and no figure.
bool CsvTable::take_units(const Row& row) {
  if (row.cells.size() > headings_.size()) return false;
  bool known = false;
  for (std::size_t column = 0; column < row.cells.size(); ++column) {
    const std::string& cell = row.cells[column];
    if (holds_remarks(column) || is_unnamed(headings_[column]) || cell == "1") continue;
    const bool is_factor = !starts_with_number(cell) && plain_unit(cell).starts_with('x');
    if (cell.find_first_of("0123456789") != std::string::npos && !is_factor) return false;
    known |= is_known_unit(cell) || (is_factor && cell.size() > 1);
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

/// Words without figures, which are no other header and name no unit.
bool CsvTable::is_prose(const Row& row) const {
  const auto is_heading = [&](const std::string& cell) {
    return !cell.empty() && std::ranges::count(headings_, Heading(cell).name, &Heading::name) > 0;
  };
  return std::ranges::none_of(row.cells, starts_with_number) && !mentions_scale(row_text(row)) &&
         std::ranges::count_if(row.cells, is_heading) < 2;
}

/// Comments, and rows whose values are all missing.
void CsvTable::drop_empty_rows(std::vector<Row>& rows) {
  const bool labelled = holds_remarks(0) || is_unnamed(headings_[0]);
  // Where the first column has no numbers, #2 is the name of a chip and no row commented out.
  const bool has_numbers =
      std::ranges::any_of(rows, [](const Row& row) { return starts_with_number(row.cells[0]); });
  std::erase_if(rows, [&](const Row& row) {
    if (is_comment(row)) {
      const bool is_label =
          labelled || (!has_numbers && starts_with_number(row.cells[0].substr(1)));
      if (!is_label || row.cells.size() == 1) {
        const std::string text = row_text(uncommented(row));
        const bool has_unit =
            text.find_first_of("0123456789") == std::string::npos && mentions_scale(text);
        notice_row(row, fmt::format("a comment{}", has_unit ? kUnitCure : ""), has_unit);
        return true;
      }
    }
    // Markdown and terminals draw a rule under the header.
    return std::all_of(
        row.cells.begin() + (labelled ? 1 : 0), row.cells.end(), [](const std::string& cell) {
          return is_missing(cell) || cell.find_first_not_of("-=:") == std::string::npos;
        });
  });
}

void CsvTable::drop_footer(std::vector<Row>& rows) {
  for (; rows.size() > 1; rows.pop_back()) {
    const Row& last = rows.back();
    const auto starts_alike = [&](const Row& row) {
      return !last.cells[0].empty() && row.cells[0] == last.cells[0];
    };
    // A column may name a statistic in every row.
    const bool sums_up = names_a_summary(last) && !names_a_summary(rows.front()) &&
                         std::ranges::count_if(rows, starts_alike) <= 1;
    const bool is_sentence = last.cells[0].find(' ') != std::string::npos ||
                             (last.cells.size() == 1 && last.cells[0][0] != '#');
    if (!sums_up && !(is_sentence && is_prose(last))) return;
    notice_row(last, "a footer; start it with # if it is one", true);
  }
}

void CsvTable::adopt(std::vector<Row> rows, std::size_t header) {
  const auto below = rows.begin() + static_cast<std::ptrdiff_t>(header) + 1;
  std::for_each(rows.begin(), below - 1, [&](const Row& row) {
    const bool has_unit = mentions_scale(row_text(uncommented(row)));
    notice_row(row, fmt::format("a title{}", has_unit ? kUnitCure : ""), has_unit);
  });
  const Row written_header = below[-1];
  rows.erase(rows.begin(), below);
  const std::size_t rows_as_written = rows.size();

  std::optional<Row> units;
  if (!rows.empty() && take_units(uncommented(rows.front()))) units = rows.front();
  // Files that were joined repeat these rows.
  std::erase_if(rows, [&](const Row& row) {
    const bool repeats = row.cells == written_header.cells;
    if (repeats) notice_row(row, "a repeat of the header", false);
    return repeats || (units && row.cells == units->cells);
  });
  drop_empty_rows(rows);
  const auto has_words = [](const std::string& cell) {
    return cell.find(' ') != std::string::npos;
  };
  if (rows.size() > 1 && is_prose(rows[0]) && std::ranges::any_of(rows[0].cells, has_words)) {
    notice_row(rows[0], "a row of comments; start it with # if it is one", true);
    rows.erase(rows.begin());
  }
  drop_footer(rows);

  const std::size_t width = header_.cells.size();
  for (Row& row : rows) {
    if (row.cells.size() > width) {
      throw InputError(fmt::format(
          "{}:{}: {} cells under {} columns; name every column, put a cell that has a comma in "
          "quotes, or with decimal commas separate cells by semicolons",
          name_, row.line, row.cells.size(), width));
    }
    if (separator_ == ' ' && row.cells.size() < width) {
      reject(row, row.cells.size(),
             "spaces do not show which cell is empty; write NA in it, or separate cells by commas");
    }
    row.cells.resize(width);
  }
  rows_ = std::move(rows);
  sort_columns(rows_as_written);
}

bool CsvTable::holds_remarks(std::size_t column) const {
  const std::string& key = headings_[column].key;
  return key.starts_with("note") || key.starts_with("remark") || key.starts_with("comment");
}

/// From 0 or from 1, and in any order, as a sorted data frame has them.
bool CsvTable::counts_rows(std::size_t column, std::size_t rows_as_written) const {
  std::vector<bool> seen(rows_as_written + 1);
  for (const Row& row : rows_) {
    const std::size_t index = read_plain<std::size_t>(row.cells[column]).value_or(seen.size());
    if (index >= seen.size() || seen[index]) return false;
    seen[index] = true;
  }
  return true;
}

void CsvTable::sort_columns(std::size_t rows_as_written) {
  std::map<std::string, std::size_t> first_named;
  bool at_left = true;
  for (std::size_t column = 0; column < headings_.size(); ++column) {
    const Heading& heading = headings_[column];
    const auto other = [&](std::string_view as) {
      roles_.push_back(Role::kOther);
      notices_.insert({header_.line, fmt::format("column {}, {}, is passed over as {}", column + 1,
                                                 in_quotes(header_.cells[column]), as)});
    };
    const bool is_index = is_unnamed(heading) || is_one_of(heading.key, {"index", "row", "...1"});
    // R and pandas give these names to an index that they read back, but so might a user to data.
    const bool may_count = is_index || is_one_of(heading.key, {"x", "x.1", "level_0"});
    const bool counts = at_left && may_count && counts_rows(column, rows_as_written);
    at_left &= is_index || counts;
    const std::size_t first = first_named.try_emplace(heading.key, column).first->second;
    if (is_unnamed(heading) &&
        std::ranges::all_of(rows_, [&](const Row& row) { return is_missing(row.cells[column]); })) {
      roles_.push_back(Role::kOther);
    } else if (counts) {
      other("a count of the rows");
    } else if (at_left) {
      roles_.push_back(Role::kTellingIndex);
    } else if (holds_remarks(column)) {
      other("remarks");
    } else if (first == column || is_unnamed(heading)) {
      roles_.push_back(Role::kData);
    } else if (!rows_.empty() && std::ranges::all_of(rows_, [&](const Row& row) {
                 return row.cells[column] == row.cells[first];
               })) {
      other("a copy");
    } else {
      reject(header_, column,
             "the column is there twice; keep one, or put its values in rows of their own");
    }
  }
}

std::vector<std::size_t> CsvTable::data_columns() const {
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < roles_.size(); ++column) {
    if (roles_[column] == Role::kTellingIndex) pass_over(column);
    if (roles_[column] != Role::kData) continue;
    columns.push_back(column);
    if (!is_unnamed(headings_[column])) continue;
    for (const Row& row : rows_) {
      if (is_missing(row.cells[column])) continue;
      reject(row, column, "a value under no heading; name the column, or remove it");
    }
  }
  return columns;
}

std::vector<std::size_t> CsvTable::telling_index() const {
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < roles_.size(); ++column) {
    if (roles_[column] == Role::kTellingIndex) columns.push_back(column);
  }
  return columns;
}

void CsvTable::pass_over(std::size_t column, std::span<const std::string> wanted) const {
  const std::string& written = header_.cells[column];
  for (const std::string& name : wanted) {
    const std::optional<std::size_t> found = find(name);
    if (found && Heading(name).name == headings_[column].name) {
      reject(header_, column, fmt::format("{} is given twice; keep one", name));
    }
    if (!found && name.size() > 2 && meant_name(headings_[column].name, {&name, 1})) {
      reject(header_, column,
             fmt::format("did you mean {}? If not, start its name with `note`", name));
    }
  }
  const auto differs = [&](const Row& row) { return row.cells[column] != rows_[0].cells[column]; };
  notices_.insert(
      {header_.line,
       fmt::format("column {}, {}, is passed over{}; if that is right, start its name with `note`",
                   column + 1, written.empty() ? "which has no name" : in_quotes(written),
                   std::ranges::any_of(rows_, differs)
                       ? ", so rows that differ in it are taken as those of one device"
                       : ""),
       true});
}

void CsvTable::pass_over_all_but(std::span<const std::string> wanted) const {
  for (const std::size_t column : data_columns()) {
    if (std::ranges::none_of(wanted, [&](const std::string& name) { return find(name) == column; }))
      pass_over(column, wanted);
  }
}

std::vector<std::string> CsvTable::warnings(std::string_view file) const {
  constexpr std::size_t kMostWarnings = 20;
  std::vector<std::string> lines;
  for (const Notice& notice : notices_) {
    if (notice.is_warning)
      lines.push_back(fmt::format("{}:{}: {}", printable(file), notice.line, notice.text));
  }
  if (const std::size_t all = lines.size(); all > kMostWarnings) {
    lines.resize(kMostWarnings);
    lines.push_back(fmt::format("{}: {} more rows or columns are passed over", printable(file),
                                all - kMostWarnings));
  }
  return lines;
}

}  // namespace lrmsim
