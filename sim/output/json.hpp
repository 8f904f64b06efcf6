#pragma once

#include <chrono>
#include <initializer_list>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "sim/config/study.hpp"
#include "sim/study/scheduler.hpp"

namespace lrmsim {

/// What run.json says of a run besides its study.
struct RunRecord {
  std::string state = "running";  ///< Then `complete` or `partial`.
  Journal::Header header;
  std::size_t threads = 1;
  std::size_t ranks = 1;
  Progress progress{};
  std::map<std::string, std::size_t> points_by_status{};
  std::chrono::system_clock::time_point started = std::chrono::system_clock::now();
  double wall_s = 0;
  double cpu_s = 0;
};

std::string run_json(const Study& study, const RunRecord& record);

/// An event of a trace as one line of JSON. Numbers that JSON lacks, NaN and infinity, are null.
std::string event_line(std::string_view kind, std::initializer_list<Field> fields);

}  // namespace lrmsim
