#pragma once

#include <cstddef>
#include <span>

namespace lrmsim {

class CsvTable;

/// Whether the column has a name such as ER, P3 or `state 3`. Such a one is always taken.
bool is_named_like_a_state(const CsvTable& csv, std::size_t column);

/// Whether its name is that of something else, such as `cells` or `chip`, or it holds only words.
bool holds_no_state(const CsvTable& csv, std::size_t column);

/// A state may have any name, so a column of sample sizes or chip numbers could pass for one and
/// bend the drift. Refuses one of `means` whose values give it away.
void refuse_stray_columns(const CsvTable& csv, std::span<const std::size_t> means);

}  // namespace lrmsim
