#include "sim/output/terminal.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <cmath>

#include "core/text/scalars.hpp"

namespace lrmsim {
namespace {

std::size_t letters_in(std::string_view utf8) {
  return static_cast<std::size_t>(
      std::count_if(utf8.begin(), utf8.end(), [](char byte) { return (byte & 0xC0) != 0x80; }));
}

std::string figure(double value, int digits) {
  const double size = std::abs(value);
  if (size >= 999.5 && size < 1e7) return fmt::format("{:.0f}", value);
  if (size >= 99.5) digits = std::max(digits, 3);
  if (size > 0 && size < 1e-2) {
    return boost::replace_first_copy(fmt::format("{:.{}e}", value, digits - 1), "e-0", "e-");
  }
  return fmt::format("{:.{}g}", value, digits);
}

}  // namespace

std::string masked(std::string_view text) { return printable(text, text.size(), '?'); }

std::string heading(std::string_view name) { return name.empty() ? "" : masked(name) + "\n\n"; }

std::vector<std::string> point_row(std::string point, const std::vector<std::string>& swept,
                                   const std::vector<std::string>& rest) {
  std::vector<std::string> row{std::move(point)};
  row.insert(row.end(), swept.begin(), swept.end());
  row.insert(row.end(), rest.begin(), rest.end());
  return row;
}

std::string aligned(const std::vector<std::vector<std::string>>& rows) {
  std::vector<std::string> lines(rows.size());
  for (std::size_t column = 0; column < rows.front().size(); ++column) {
    const auto filled = [&](const auto& row) { return !row[column].empty(); };
    if (std::none_of(rows.begin() + 1, rows.end(), filled)) continue;
    std::size_t width = 0;
    for (const auto& row : rows) width = std::max(width, letters_in(masked(row[column])));
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const std::string cell = masked(rows[i][column]);
      lines[i] += cell + std::string(width - letters_in(cell) + 2, ' ');
    }
  }
  std::string text;
  for (const std::string& line : lines) {
    text += line.substr(0, line.find_last_not_of(' ') + 1) + "\n";
  }
  return text;
}

std::string describe_estimate(const Estimate& estimate) {
  const auto [value, low, high] = estimate;
  if (!std::isfinite(value) && std::isfinite(low) && std::isinf(high)) return "> " + figure(low, 3);
  if (std::isnan(value)) return "-";
  if (std::isnan(low) || std::isnan(high) || low == high) return figure(value, 4);
  if (value == 0 && low == 0) return "< " + figure(high, 2);
  const double percent = 100 * std::max(high - value, value - low) / std::abs(value);
  const bool one_sided = value == low || value == high;
  if (percent > 25 || one_sided) {
    const int digits = percent > 25 ? 2 : 4;
    return fmt::format("{} [{}, {}]", figure(value, 3), figure(low, digits), figure(high, digits));
  }
  return fmt::format("{} ±{:.2g}%", figure(value, percent < 1 ? 4 : 3), std::max(percent, 0.01));
}

std::string describe_seconds(double seconds) {
  if (seconds < 9.95) return fmt::format("{:.1f} s", seconds);
  const double whole = std::round(seconds);
  if (whole < 60) return fmt::format("{:.0f} s", whole);
  if (whole < 3600) return fmt::format("{} min {} s", std::floor(whole / 60), std::fmod(whole, 60));
  if (whole >= 100 * 3600) return fmt::format("{:.0f} d", whole / 86400);
  return fmt::format("{} h {} min", std::floor(whole / 3600),
                     std::floor(std::fmod(whole / 60, 60)));
}

std::string some_of(const std::vector<std::string>& names) {
  constexpr std::size_t kMostNamed = 8;
  std::string text;
  for (std::size_t i = 0; i < std::min(names.size(), kMostNamed); ++i) {
    text += (i == 0 ? "" : ", ") + masked(names[i]);
  }
  if (names.size() > kMostNamed) text += fmt::format(" and {} more", names.size() - kMostNamed);
  return text;
}

std::string counted(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace lrmsim
