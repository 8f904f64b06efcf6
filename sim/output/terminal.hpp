#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/stats/intervals.hpp"

/// Text for a person to read.
namespace lrmsim {

/// With `?` for each control character, so that a user's text cannot steer a terminal.
std::string masked(std::string_view text);

/// The name and a blank line; nothing for no name.
std::string heading(std::string_view name);

/// A row of a table of points: the point, a cell for each swept key, then the rest.
std::vector<std::string> point_row(std::string point, const std::vector<std::string>& swept,
                                   const std::vector<std::string>& rest);

/// Masked cells in aligned columns. A column that is empty below its first row is left out.
std::string aligned(const std::vector<std::vector<std::string>>& rows);

/// 0.0123 ±4%, or 2.00e-6 [2.4e-7, 7.2e-6] for a wide interval, < 3.0e-6 for none seen, or > 5000
/// for a figure that the trials did not reach.
std::string describe_estimate(const Estimate& estimate);

/// 0.3 s, 42 s, 3 min 20 s, 5 h 12 min.
std::string describe_seconds(double seconds);

/// "a, b, c", or for a long list the first few "and 12 more".
std::string some_of(const std::vector<std::string>& names);

/// "1 point", "2 points".
std::string counted(std::uint64_t count, std::string_view noun);

}  // namespace lrmsim
