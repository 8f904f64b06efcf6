#pragma once

#include <chrono>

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

  void show(double fraction, std::string_view text);

 private:
  bool on_terminal_;
  bool drawn_ = false;
  std::chrono::steady_clock::time_point logged_ = std::chrono::steady_clock::now();
};

/// That of a study, with the time left.
class ProgressBar {
 public:
  explicit ProgressBar(const Study& study);

  void show(const Progress& progress);

 private:
  std::size_t points_;
  bool may_stop_;
  ProgressLine line_;
  std::chrono::steady_clock::time_point started_ = std::chrono::steady_clock::now();
};

}  // namespace lrmsim
