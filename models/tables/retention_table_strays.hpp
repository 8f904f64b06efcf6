#pragma once

#include <cstddef>
#include <span>

namespace lrmsim {

class CsvTable;

/// A state may have any name, so a column of sample sizes or chip numbers could pass for one and
/// bend the drift. Refuses one of `means` whose name or values give it away. A column with a name
/// such as ER, P3 or `state 3` is always taken.
void refuse_stray_columns(const CsvTable& csv, std::span<const std::size_t> means);

}  // namespace lrmsim
