#pragma once

#include <vector>

#include "core/text/csv.hpp"

namespace lrmsim {

/// Where a retention table holds what.
struct StateColumns {
  std::size_t wear = 0;
  std::size_t age = 0;
  std::vector<std::size_t> means;   ///< From the lowest state up.
  std::vector<std::size_t> sigmas;  ///< One for each mean, or none.
};

/// The table must have pe_cycles and age. Throws InputError, also for a column that seems to hold
/// something other than a state.
StateColumns find_state_columns(const CsvTable& csv);

}  // namespace lrmsim
