#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <typeindex>
#include <vector>

#include "core/text/heading.hpp"
#include "core/time.hpp"

namespace lrmsim {

/// A table as a spreadsheet, pandas, R or MATLAB saves it: any of decode_text's encodings, commas,
/// semicolons or tabs, decimal commas, quotes, empty rows, title lines, comments, an index column,
/// and units in the headings or in a row below them. Failures are InputErrors with file and line.
class CsvTable {
 public:
  struct Row {
    std::size_t line = 0;
    std::vector<std::string> cells;
  };

  /// The header is the first row that has all the `required` columns. It may be a comment.
  CsvTable(std::string name, std::string_view bytes, std::span<const std::string> required);

  const std::string& name() const { return name_; }
  /// As written, without surrounding spaces.
  const Row& header() const { return header_; }
  /// Each has as many cells as the header.
  const std::vector<Row>& rows() const { return rows_; }

  /// The column of this name, or else the first whose Heading resembles it.
  std::optional<std::size_t> find(std::string_view column) const;
  const Heading& heading(std::size_t column) const { return headings_[column]; }

  /// The columns that a reader must account for: all but a data frame's index, empty ones without
  /// a name, and those whose name starts with note, remark or comment. Throws if a value has no
  /// heading.
  std::vector<std::size_t> data_columns() const;

  /// Whether the cell is empty, or says so: NA, NaN, -- and the like.
  static bool is_missing(std::string_view cell);

  /// Refuses a column that states a unit other than `unit`, which is spelt as plain_unit does.
  double number(const Row& row, std::size_t column, std::string_view unit = "") const;
  /// A number with its own unit or the column's, or `[2 days ]01:30:00`.
  Duration duration(const Row& row, std::size_t column) const;
  [[noreturn]] void reject(const Row& row, std::size_t column, std::string_view message) const;

  /// T(*this), made once and then shared, so that a sweep's points hold one copy. Not thread-safe.
  template <class T>
  std::shared_ptr<const T> as() const {
    std::shared_ptr<const void>& made = made_[typeid(T)];
    if (!made) made = std::make_shared<const T>(*this);
    return std::static_pointer_cast<const T>(made);
  }

 private:
  void set_header(Row row);
  std::optional<std::size_t> find_exactly(std::string_view column) const;
  bool holds_remarks(std::size_t column) const;
  bool is_index(std::size_t column) const;
  bool take_units(const Row& row);
  bool holds_nothing(const Row& row) const;
  void adopt(std::vector<Row> rows, std::size_t header);
  std::string with_decimal_point(const Row& row, std::size_t column) const;

  std::string name_;
  char separator_ = ',';
  bool has_decimal_point_ = false;  ///< Some number has a point that cannot group thousands.
  bool has_decimal_comma_ = false;
  Row header_;
  std::vector<Heading> headings_;
  std::vector<Row> rows_;
  mutable std::map<std::type_index, std::shared_ptr<const void>> made_;
};

/// `text` as a CSV cell that a spreadsheet will not run as a formula.
std::string csv_cell(std::string_view text);

}  // namespace lrmsim
