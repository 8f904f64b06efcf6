#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "core/code/lrm.hpp"
#include "core/code/order.hpp"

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

}  // namespace lrmsim
