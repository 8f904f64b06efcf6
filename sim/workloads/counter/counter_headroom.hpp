#pragma once

#include <string>

#include "sim/workloads/counter/counter_plan.hpp"

namespace lrmsim {

struct HeadroomAdvice {
  double needed_v = 0;
  std::string text;  ///< What would fit instead, as the end of a sentence; may be empty.
};

/// The voltage that a quick look at the run's deepest state calls for, if that is out of reach. The
/// run fails only if it has to write such a state afresh.
std::optional<double> voltage_at_risk(const CounterPlan& plan, std::uint64_t seed);

/// For a plan in which this trial met a state that did not fit. The voltage is measured by writing
/// the deepest state of the run without a ceiling, and each suggestion is tried before it is made.
/// Of a long run only a part is searched, and then the text says so.
HeadroomAdvice advise_on_headroom(const CounterPlan& plan, Stream failed_trial);

}  // namespace lrmsim
