#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <typeindex>
#include <vector>

#include "core/text/units.hpp"
#include "core/time.hpp"

namespace lrmsim {

/// A column's heading, taken apart. A unit stands in brackets at the end, as in `Age (h)`, or
/// among the words: `value %`, `temp_k`, and `Age..h.` or `Age_h_` as R and MATLAB rewrite
/// brackets.
struct Heading {
  explicit Heading(std::string_view written);

  /// Ignores letter case, and takes a space or a hyphen for an underscore.
  static std::string key_of(std::string_view text);

  /// Whether this is `column` but for punctuation and the unit, or is a lab's name for it.
  bool resembles(std::string_view column) const;

  std::string key;
  std::string words;  ///< Those besides the unit, in lower case, with underscores between them.
  std::string name;   ///< The same, run together.
  std::string unit;   ///< As plain_unit gives it.
};

/// A table as a spreadsheet, pandas, R or MATLAB saves it: any of decode_text's encodings, commas,
/// semicolons or tabs, decimal commas, quotes, empty rows, title lines, comments, footers, an index
/// column, and units in the headings, in a row below them or in the cells. A column or a row is
/// understood or named in a Notice, and a cell is understood or refused. Failures are InputErrors
/// with file and line. It is not thread-safe.
class CsvTable {
 public:
  struct Row {
    std::size_t line = 0;
    std::vector<std::string> cells;
  };

  /// Something that was passed over.
  struct Notice {
    std::size_t line = 0;
    std::string text;
    bool is_warning = false;  ///< It may have mattered. Otherwise it plainly holds no data.

    // NOLINTNEXTLINE(modernize-use-nullptr): it takes the comparison with 0 for a pointer.
    auto operator<=>(const Notice&) const = default;
  };

  /// The header is the first row that has all the `required` columns. It may be a comment.
  CsvTable(std::string name, std::string_view bytes, std::span<const std::string> required);
  /// The header is the row with the most headings that the reader `knows`. If no row has one, the
  /// message ends with `cure`.
  CsvTable(std::string name, std::string_view bytes,
           const std::function<bool(const Heading&)>& knows, std::string_view cure);

  const std::string& name() const { return name_; }
  /// As written, without surrounding spaces.
  const Row& header() const { return header_; }
  /// Each has as many cells as the header.
  const std::vector<Row>& rows() const { return rows_; }

  /// The column of this name, or else the first whose Heading resembles it.
  std::optional<std::size_t> find(std::string_view column) const;
  const Heading& heading(std::size_t column) const { return headings_[column]; }

  /// The columns that a reader must understand or pass over: all but a data frame's index, empty
  /// ones without a name, copies, and remarks. Throws if a value has no heading.
  std::vector<std::size_t> data_columns() const;
  /// Whether the column's name starts with note, remark or comment.
  bool holds_remarks(std::size_t column) const;
  /// The columns of a data frame's index that do more than count the rows.
  std::vector<std::size_t> telling_index() const;

  /// Warns that the reader has no use for a column. Throws if it seems meant as one of `wanted`.
  void pass_over(std::size_t column, std::span<const std::string> wanted = {}) const;
  /// The same for every column of data that is none of `wanted`.
  void pass_over_all_but(std::span<const std::string> wanted) const;
  const std::set<Notice>& notices() const { return notices_; }
  /// Those that are warnings, each after `file` and its line.
  std::vector<std::string> warnings(std::string_view file) const;

  /// Whether the cell is empty, or says so: NA, NaN, -- and the like.
  static bool is_missing(std::string_view cell);
  static bool starts_with_number(std::string_view cell);

  /// In the measure's own unit. `unit` holds where neither the cell nor its heading states one.
  double number(const Row& row, std::size_t column, Measure measure = Measure::kPlain,
                std::string_view unit = "") const;
  /// The same for a cell such as `< 1e-7`; nothing for any other.
  std::optional<double> upper_bound(const Row& row, std::size_t column, Measure measure,
                                    std::string_view unit) const;
  /// A number with its own unit or the column's, a bare 0, or `[2 days ]01:30:00`.
  Duration duration(const Row& row, std::size_t column) const;
  [[noreturn]] void reject(const Row& row, std::size_t column, std::string_view message) const;

  /// T(*this), made once and then shared, so that a sweep's points hold one copy.
  template <class T>
  std::shared_ptr<const T> as() const {
    std::shared_ptr<const void>& made = made_[typeid(T)];
    if (!made) made = std::make_shared<const T>(*this);
    return std::static_pointer_cast<const T>(made);
  }

 private:
  /// How the numbers of a column or of the table are written.
  struct Marks {
    bool point = false;  ///< Some number has a point that cannot group thousands.
    bool comma = false;
    bool none = false;  ///< Some number other than 0 has neither.
  };

  // In csv.cpp: from bytes to a header and rows.
  static bool is_comment(const Row& row);
  static Row uncommented(Row row);
  std::string text_of(std::string_view bytes) const;
  void set_header(Row row);
  void read_below(const std::string& text, std::size_t header);
  std::optional<std::size_t> find_exactly(std::string_view column) const;

  // In csv_layout.cpp: which rows and columns hold data.
  void adopt(std::vector<Row> rows, std::size_t header);
  bool take_units(const Row& row);
  bool is_prose(const Row& row) const;
  void drop_empty_rows(std::vector<Row>& rows);
  void drop_footer(std::vector<Row>& rows);
  void sort_columns(std::size_t rows_as_written);
  bool counts_rows(std::size_t column, std::size_t rows_as_written) const;
  void notice_row(const Row& row, std::string_view as, bool is_warning);

  // In csv_cells.cpp: what a cell says.
  void survey_marks();
  std::string plain_digits(std::string digits, std::size_t column, Measure measure,
                           std::string_view cell) const;
  double figure(const Row& row, std::size_t column, std::string_view text, Measure measure,
                std::string_view unit) const;

  enum class Role { kData, kTellingIndex, kOther };

  std::string name_;
  char separator_ = ',';
  Marks marks_;
  std::vector<Marks> column_marks_;
  Row header_;
  std::vector<Heading> headings_;
  std::vector<Role> roles_;
  std::vector<Row> rows_;
  mutable std::set<Notice> notices_;
  mutable std::map<std::type_index, std::shared_ptr<const void>> made_;
};

/// `text` as a CSV cell that a spreadsheet will not run as a formula.
std::string csv_cell(std::string_view text);
/// The text that went into such a cell, from the cell as a CsvTable gives it.
std::string text_of_cell(const std::string& cell);

}  // namespace lrmsim
