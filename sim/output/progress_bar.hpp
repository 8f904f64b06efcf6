#pragma once

#include <chrono>
#include <functional>
#include <string_view>

#include "sim/study/scheduler.hpp"

namespace lrmsim {

/// Shows progress on standard error: on a terminal as a bar that is erased at the end, and in a log
/// as a line a minute.
class ProgressLine {
 public:
  ProgressLine();
  ~ProgressLine();
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;

  void operator()(double fraction, std::string_view text);

 private:
  bool on_terminal_;
  bool drawn_ = false;
  std::chrono::steady_clock::time_point logged_ = std::chrono::steady_clock::now();
};

/// Passes on a study's progress as the share that is done, and the points and the time left.
std::function<void(const Progress&)> progress_in_words(
    const Study& study, std::function<void(double, std::string_view)> show);

}  // namespace lrmsim
