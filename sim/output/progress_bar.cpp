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

void ProgressLine::operator()(double fraction, std::string_view text) {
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

std::function<void(const Progress&)> progress_in_words(
    const Study& study, std::function<void(double, std::string_view)> show) {
  const bool may_stop = std::ranges::any_of(
      study.points, [](const Study::Entry& entry) { return entry.point.stop.given(); });
  return [may_stop, show = std::move(show), points = study.points.size(),
          started = std::chrono::steady_clock::now()](const Progress& progress) {
    const double left = std::max(progress.left, 0.0);
    std::string text = fmt::format("{}/{} points", progress.points_done, points);
    if (progress.done > 0) {
      const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - started;
      text += fmt::format("  {}{} left", may_stop ? "up to " : "",
                          describe_seconds(elapsed.count() * left / progress.done));
    }
    show(1 - left / std::max(progress.earlier + progress.done + left, 1.0), text);
  };
}

}  // namespace lrmsim
