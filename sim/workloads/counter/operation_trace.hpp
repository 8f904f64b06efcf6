#pragma once

#include <vector>

#include "core/text/csv.hpp"
#include "sim/workloads/counter/requests.hpp"

namespace lrmsim {

/// A user's own list of timed operations.
struct OperationTrace {
  std::vector<Request> requests;
  std::vector<Duration> power_losses;
  std::uint64_t increments = 0;
};

/// Columns: `time` (or `time_s`) and `operation`, and as needed `count`, `duration` and
/// `temperature_c`. Throws InputError.
OperationTrace read_operation_trace(const CsvTable& table);

}  // namespace lrmsim
