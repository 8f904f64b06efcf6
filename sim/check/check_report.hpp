#pragma once

#include <string>
#include <vector>

#include "sim/check/comparison.hpp"

namespace lrmsim {

/// The points' notes, what is in doubt or new, a table of what moved, and a last line that says how
/// the check went.
std::string describe_check(const std::vector<CheckOutcome>& verdicts, const CheckRules& rules);

/// A warning of the large changes that would go unnoticed; empty if there are none.
std::string describe_blind_spots(const std::vector<CheckOutcome>& verdicts);

/// JUnit XML, with a test case for each verdict. `warnings` are those on the whole study.
std::string junit_xml(const std::string& suite, const std::vector<CheckOutcome>& verdicts,
                      const std::vector<std::string>& warnings);

}  // namespace lrmsim
