#include "core/code/table_code.hpp"

#include <fmt/core.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <utility>
#include <vector>

#include "core/input_error.hpp"
#include "core/text/csv.hpp"
#include "core/text/scalars.hpp"

namespace lrmsim {
namespace {

std::size_t row_bytes(const Lrm& lrm) { return (lrm.n() + 63) / 64 * sizeof(std::uint64_t); }
std::size_t state_bytes(const Lrm& lrm) { return (lrm.t() - 1) * row_bytes(lrm); }

std::string packed_state(const Order& order) {
  const std::size_t size = row_bytes(order.lrm());
  std::string bytes(state_bytes(order.lrm()), '\0');
  for (std::size_t distance = 1; distance < order.lrm().t(); ++distance) {
    std::memcpy(&bytes[(distance - 1) * size], order.row(distance).data(), size);
  }
  return bytes;
}

std::size_t code_column(const CsvTable& csv, std::string_view name) {
  if (const std::optional column = csv.find(name)) return *column;
  throw InputError(fmt::format("{}:{}: add the column {}", csv.name(), csv.header().line, name));
}

/// The rows in which a column has values. They must be the first.
std::span<const CsvTable::Row> filled_rows(const CsvTable& csv, std::size_t column,
                                           std::string_view content) {
  const auto is_blank = [&](const auto& row) { return CsvTable::is_missing(row.cells[column]); };
  const auto end = std::find_if(csv.rows().begin(), csv.rows().end(), is_blank);
  if (const auto stray = std::find_if_not(end, csv.rows().end(), is_blank);
      stray != csv.rows().end()) {
    csv.reject(*end, column,
               fmt::format("a gap, above {} on line {}; fill the gap, or move or remove that value",
                           in_quotes(stray->cells[column]), stray->line));
  }
  if (end == csv.rows().begin()) {
    csv.reject(csv.header(), column, fmt::format("no values; give {}", content));
  }
  return {csv.rows().begin(), end};
}

std::size_t whole_cell(const CsvTable& csv, const CsvTable::Row& row, std::size_t column,
                       std::size_t least, std::size_t most, std::string_view remark = "") {
  const double value = csv.number(row, column);
  if (value < static_cast<double>(least) || value > static_cast<double>(most) ||
      value != std::floor(value)) {
    csv.reject(row, column,
               fmt::format("{} does not fit; give a whole number from {} to {}{}",
                           in_quotes(row.cells[column]), least, most, remark));
  }
  return static_cast<std::size_t>(value);
}

/// A data frame may repeat the value in every row.
std::size_t single_value(const CsvTable& csv, std::size_t column, std::size_t least,
                         std::size_t most) {
  const std::span rows = filled_rows(csv, column, "one, in the first row");
  const std::size_t value = whole_cell(csv, rows[0], column, least, most);
  for (const CsvTable::Row& row : rows) {
    if (whole_cell(csv, row, column, least, most) == value) continue;
    csv.reject(row, column, fmt::format("the first row has {}; leave this cell empty", value));
  }
  return value;
}

std::span<const CsvTable::Row> level_rows(const CsvTable& csv) {
  return filled_rows(csv, code_column(csv, "level"), "the first state's charge for each cell");
}

Lrm scheme_in_table(const CsvTable& csv) {
  const std::optional stated_n = csv.find("n");
  std::vector<std::string> wanted = CodeTable::columns();
  wanted.emplace_back("n");
  csv.pass_over_all_but(wanted);
  const std::size_t s = single_value(csv, code_column(csv, "s"), 1, CodeTable::kMostWindow);
  const std::size_t t = single_value(csv, code_column(csv, "t"), 2, CodeTable::kMostWindow);
  const std::span levels = level_rows(csv);
  const std::size_t n = levels.size();
  if (n > CodeTable::kMostCells) {
    csv.reject(levels[CodeTable::kMostCells], code_column(csv, "level"),
               fmt::format("too many cells; give up to {}", CodeTable::kMostCells));
  }
  if (stated_n && single_value(csv, *stated_n, 2, CodeTable::kMostCells) != n) {
    csv.reject(levels[0], *stated_n, fmt::format("there are {} levels; give one for each cell", n));
  }
  try {
    return {s, t, n};
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}:{}: {} (n is the number of levels)", csv.name(),
                                 levels[0].line, error.what()));
  }
}

Order first_state_in_table(const CsvTable& csv, const Lrm& lrm) {
  const std::size_t column = code_column(csv, "level");
  const std::span rows = level_rows(csv);
  std::vector<double> levels;
  for (const CsvTable::Row& row : rows) levels.push_back(csv.number(row, column));
  for (std::size_t cell = 0; cell < lrm.n(); ++cell) {
    const auto [first, count] = lrm.comparable(cell);
    for (std::size_t i = first; i < first + count; ++i) {
      const std::size_t other = i % lrm.n();
      if (other >= cell || levels[other] != levels[cell]) continue;
      csv.reject(rows[cell], column,
                 fmt::format("cell {} is tied with cell {} (counted from 0), and they share a "
                             "window; give them different levels",
                             cell, other));
    }
  }
  return Order::of(lrm, levels);
}

}  // namespace

const std::vector<std::string>& CodeTable::columns() {
  static const std::vector<std::string> kColumns{"s", "t", "level", "push"};
  return kColumns;
}

std::size_t CodeTable::most_pushes(const Lrm& lrm) {
  constexpr std::size_t kMostPushes = 500'000;
  constexpr std::size_t kMostBytes = std::size_t{1} << 28;
  if (lrm.n() > kMostCells || lrm.t() > kMostWindow) return 0;
  return std::min(kMostPushes, kMostBytes / state_bytes(lrm));
}

std::string CodeTable::to_csv(const Order& first, std::span<const std::uint32_t> pushes) {
  const std::vector<std::uint32_t> levels = first.levels();
  std::string text = fmt::format("{}\n", fmt::join(columns(), ","));
  for (std::size_t row = 0; row < std::max(levels.size(), pushes.size()); ++row) {
    const auto cell = [&](std::span<const std::uint32_t> column) {
      return row < column.size() ? std::to_string(column[row]) : std::string();
    };
    text += row == 0 ? fmt::format("{},{}", first.lrm().s(), first.lrm().t()) : ",";
    text += fmt::format(",{},{}\n", cell(levels), cell(pushes));
  }
  return text;
}

CodeTable::CodeTable(const CsvTable& csv) : name_(csv.name()), lrm_(scheme_in_table(csv)) {
  const Order first = first_state_in_table(csv, lrm_);
  const std::size_t column = code_column(csv, "push");
  const std::span rows = filled_rows(csv, column, "the cell that each step pushes");
  if (const std::size_t most = most_pushes(lrm_); rows.size() > most) {
    csv.reject(rows[most], column, fmt::format("too many pushes; this scheme may have {}", most));
  }
  for (const CsvTable::Row& row : rows) {
    pushes_.push_back(static_cast<std::uint32_t>(
        whole_cell(csv, row, column, 0, lrm_.n() - 1, ", since the cells are counted from 0")));
  }
  walk(csv, first);
}

void CodeTable::walk(const CsvTable& csv, Order order) {
  const auto note = [&](Fault::Kind kind, std::size_t step, const auto& what) {
    kinds_ |= 1U << static_cast<unsigned>(kind);
    if (fault_) return;
    fault_ = {kind, step, csv.rows()[step].line,
              fmt::format("step {}, the push of cell {}, {}", step, pushes_[step], what())};
  };
  const std::size_t size = state_bytes(lrm_);
  states_.resize(size * pushes_.size());
  for (std::size_t step = 0; step < pushes_.size(); ++step) {
    states_.replace(step * size, size, packed_state(order));
    const std::string_view before = std::string_view(states_).substr(step * size, size);
    steps_.emplace(before, static_cast<std::uint32_t>(step));
    order.push_to_top(pushes_[step]);

    const std::optional met = find(order);
    const bool is_last = step + 1 == pushes_.size();
    if (packed_state(order) == before) {
      note(Fault::Kind::kChangesNothing, step,
           [] { return "changes nothing: the cell is on top already; remove it"; });
    } else if (met && !(is_last && *met == 0)) {
      note(Fault::Kind::kRepeats, step, [&] {
        return *met == 0 ? std::string("repeats the first state; end the pushes with this one")
                         : fmt::format(
                               "repeats the state that step {} gave; push another cell, "
                               "or remove steps {} to {}",
                               *met - 1, *met, step);
      });
    }
    if (is_last && met != std::size_t{0}) {
      note(Fault::Kind::kStaysOpen, step, [] {
        return "is the last, and the cycle does not close; add pushes that lead to the first state";
      });
    }
  }
}

Order CodeTable::state(std::size_t step) const {
  Order order(lrm_);
  const std::size_t size = row_bytes(lrm_);
  for (std::size_t distance = 1; distance < lrm_.t(); ++distance) {
    const std::size_t start = step * state_bytes(lrm_) + (distance - 1) * size;
    std::memcpy(order.row(distance).data(), &states_[start], size);
  }
  return order;
}

std::optional<std::size_t> CodeTable::find(const Order& order) const {
  const auto found = steps_.find(packed_state(order));
  if (found == steps_.end()) return std::nullopt;
  return found->second;
}

TableCode::Cursor::Cursor(std::shared_ptr<const CodeTable> table, const Position& position)
    : table_(std::move(table)),
      order_(table_->state(position.anchor.get_ui())),
      position_(position) {}

void TableCode::Cursor::advance() {
  order_.push_to_top(next_push());
  if (++position_.anchor == table_->pushes().size()) position_.anchor = 0;
}

TableCode::TableCode(std::shared_ptr<const CodeTable> table)
    : table_(std::move(table)), states_(table_->pushes().size()) {
  if (const auto& fault = table_->first_fault()) {
    throw InputError(fmt::format("{}:{}: {}", table_->name(), fault->line, fault->text));
  }
}

Position TableCode::position_of(const mpz_class& count) const {
  check_index("count", count, states_);
  return {count};
}

TableCode::Cursor TableCode::at(const Position& position) const {
  check_index("anchor", position.anchor, states_);
  if (position.step != 0) {
    throw InputError("every state of a code from a file is an anchor; leave out the step");
  }
  return {table_, position};
}

std::optional<Position> TableCode::decode(const Order& order) const {
  const std::optional step = table_->find(order);
  if (!step) return std::nullopt;
  return Position{*step};
}

std::optional<Position> TableCode::decode_torn(const Order& order) const {
  const std::size_t states = table_->pushes().size();
  std::vector<std::size_t> steps;
  Order finished = order;
  for (std::size_t cell = 0; cell < lrm().n(); ++cell) {
    finished = order;
    finished.push_to_top(cell);
    const std::optional next = table_->find(finished);
    if (!next) continue;
    const std::size_t step = (*next + states - 1) % states;
    if (table_->pushes()[step] == cell && order.lies_between(table_->state(step), finished)) {
      steps.push_back(step);
    }
  }
  if (steps.empty()) return std::nullopt;
  std::sort(steps.begin(), steps.end());
  // The last step is the earlier of a pair that spans the end of the cycle.
  const bool successive = steps.size() == 2 && steps[0] + 1 == steps[1];
  return Position{successive ? steps.front() : steps.back()};
}

}  // namespace lrmsim
