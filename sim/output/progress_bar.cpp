#include "sim/output/progress_bar.hpp"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>

#include "sim/output/terminal.hpp"

namespace lrmsim {
namespace {

constexpr std::size_t kBarWidth = 24;
constexpr const char* kEraseLine = "\r\033[K";

/// A line that wraps cannot be drawn over.
std::size_t terminal_width() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

ProgressLine::ProgressLine() : on_terminal_(isatty(STDERR_FILENO) != 0) {}

ProgressLine::~ProgressLine() {
  if (drawn_) std::fputs(kEraseLine, stderr);
}

void ProgressLine::show(double fraction, std::string_view text) {
  const auto now = std::chrono::steady_clock::now();
  if (!on_terminal_ && now - logged_ < std::chrono::minutes(1)) return;
  logged_ = now;
  std::string line = fmt::format("{:3.0f}%  {}", std::floor(100 * fraction), text);
  if (on_terminal_) {
    const std::string filled(static_cast<std::size_t>(fraction * kBarWidth), '#');
    line = fmt::format("[{:.<{}}] {}", filled, kBarWidth, line);
    line = kEraseLine + line.substr(0, terminal_width() - 1);
    drawn_ = true;
  } else {
    line += '\n';
  }
  std::fputs(line.c_str(), stderr);
}

ProgressBar::ProgressBar(const Study& study)
    : points_(study.points.size()),
      may_stop_(std::any_of(study.points.begin(), study.points.end(),
                            [](const Study::Entry& entry) { return entry.point.stop.given(); })) {}

void ProgressBar::show(const Progress& progress) {
  const double left = std::max(progress.left, 0.0);
  std::string text = fmt::format("{}/{} points", progress.points_done, points_);
  if (progress.done > 0) {
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - started_;
    text += fmt::format("  {}{} left", may_stop_ ? "up to " : "",
                        describe_seconds(elapsed.count() * left / progress.done));
  }
  line_.show(1 - left / std::max(progress.earlier + progress.done + left, 1.0), text);
}

}  // namespace lrmsim
