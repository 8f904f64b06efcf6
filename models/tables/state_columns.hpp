#pragma once

#include <span>
#include <vector>

#include "core/text/csv.hpp"

namespace lrmsim {

/// Where a retention table holds what.
struct StateColumns {
  std::size_t wear = 0;
  std::size_t age = 0;
  std::vector<std::size_t> means;   ///< From the lowest state up.
  std::vector<std::size_t> sigmas;  ///< One for each mean, or none.
  std::string unit;                 ///< v, mv or %, if a heading states it.
  bool are_named = false;           ///< Some column has a name such as ER or P3, or has a spread.
};

/// The table must have pe_cycles and age. `taken` are columns that the caller understands. It
/// passes over those that plainly hold no state, and throws InputError where that is unclear.
StateColumns find_state_columns(const CsvTable& csv, std::span<const std::size_t> taken);

}  // namespace lrmsim
