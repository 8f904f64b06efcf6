#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "core/code/lrm.hpp"
#include "core/code/order.hpp"
#include "core/code/position.hpp"

namespace lrmsim {

class CsvTable;

/// A walk that a user wrote down, with all its states. It need not be a Gray code.
///
/// The columns differ in length: `s` and `t` have one value, `level` has the first state's charge
/// for each cell, and `push` has the cell that each step pushes.
class CodeTable {
 public:
  static constexpr std::size_t kMostCells = 4096;
  static constexpr std::size_t kMostWindow = 64;

  /// Why the walk is no cyclic Gray code.
  struct Fault {
    enum class Kind { kChangesNothing, kRepeats, kStaysOpen };

    Kind kind;
    std::size_t step;  ///< Of the push, from 0.
    std::size_t line;
    std::string text;  ///< With the cure, and with nothing that the user wrote.
  };

  static const std::vector<std::string>& columns();
  /// The longest walk that a table of this scheme may hold; 0 if the scheme is too large.
  static std::size_t most_pushes(const Lrm& lrm);
  /// The text of a table.
  static std::string to_csv(const Order& first, std::span<const std::uint32_t> pushes);

  /// Throws an InputError, with the line, if the table describes no walk.
  explicit CodeTable(const CsvTable& csv);
  CodeTable(const CodeTable&) = delete;
  CodeTable& operator=(const CodeTable&) = delete;

  const std::string& name() const { return name_; }
  const Lrm& lrm() const { return lrm_; }
  const std::vector<std::uint32_t>& pushes() const { return pushes_; }

  const std::optional<Fault>& first_fault() const { return fault_; }
  bool has(Fault::Kind kind) const { return (kinds_ >> static_cast<unsigned>(kind) & 1) != 0; }

  /// The state before a step.
  Order state(std::size_t step) const;
  /// The first step that starts from this state.
  std::optional<std::size_t> find(const Order& order) const;

 private:
  void walk(const CsvTable& csv, Order order);

  std::string name_;
  Lrm lrm_;
  std::vector<std::uint32_t> pushes_;
  std::string states_;                                         ///< Their rows, end to end.
  std::unordered_map<std::string_view, std::uint32_t> steps_;  ///< The keys lie in `states_`.
  std::optional<Fault> fault_;
  unsigned kinds_ = 0;
};

/// The cyclic Gray code that a CodeTable lists. Every state is an anchor, whose index is its count.
/// Copies are cheap, and const methods are thread-safe.
class TableCode {
 public:
  /// A state of the code and the way on from it. A copy is independent, and outlives the code.
  class Cursor {
   public:
    const Order& order() const { return order_; }
    const Position& position() const { return position_; }
    std::size_t next_push() const { return table_->pushes()[position_.anchor.get_ui()]; }
    void advance();

   private:
    friend class TableCode;

    Cursor(std::shared_ptr<const CodeTable> table, const Position& position);

    std::shared_ptr<const CodeTable> table_;
    Order order_;
    Position position_;
  };

  /// Throws an InputError that names the table's first fault, if it has one.
  explicit TableCode(std::shared_ptr<const CodeTable> table);

  const Lrm& lrm() const { return table_->lrm(); }
  const mpz_class& anchors() const { return states_; }
  const mpz_class& states() const { return states_; }

  static mpz_class count(const Position& position) { return position.anchor; }
  /// These two throw an InputError if the code has no such place.
  Position position_of(const mpz_class& count) const;
  Cursor at(const Position& position) const;

  std::optional<Position> decode(const Order& order) const;

  /// For a state that is no codeword: a position whose push, cut short, can leave it. Of two
  /// successive ones it is the earlier, since finishing that push gives the old count or the new.
  /// Otherwise it is the latest, so that a counter does not fall back.
  std::optional<Position> decode_torn(const Order& order) const;

 private:
  std::shared_ptr<const CodeTable> table_;
  mpz_class states_;
};

}  // namespace lrmsim
