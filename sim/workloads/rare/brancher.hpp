#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "sim/rare/edge_pins.hpp"
#include "sim/workloads/rare/branch.hpp"
#include "sim/workloads/rare/counter_steering.hpp"
#include "sim/workloads/totals.hpp"

namespace lrmsim {

/// Runs a branch from each fork that it is given.
using Brancher = std::function<Misreads(const Fork&)>;

/// Of the kind that suits the counter. `steering`, and `pins` if given, must outlive it.
Brancher make_brancher(const CounterSteering& steering, Stream stream, EdgePins* pins);

/// Adds a branch to the hits of each of kReadRates, which are kept under `read_hits_key`.
void add_hits(const Misreads& misreads, Totals& totals);
std::string read_hits_key(std::string_view rate);

}  // namespace lrmsim
