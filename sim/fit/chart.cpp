#include "sim/fit/chart.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/text/html.hpp"
#include "core/text/scalars.hpp"

namespace lrmsim::fit {
namespace {

constexpr double kWidth = 640;
constexpr double kHeight = 400;
constexpr double kLeft = 66;
constexpr double kRight = 480;
constexpr double kTop = 26;
constexpr double kBottom = 354;
/// Okabe and Ito's colours, with a darker one for their yellow.
constexpr std::array kColours{"#0072b2", "#e69f00", "#009e73", "#d55e00",
                              "#cc79a7", "#56b4e9", "#000000", "#8c7a00"};

class Scale {
 public:
  /// The values take up all but a margin of the pixels from `first` to `last`.
  Scale(std::vector<double> values, bool is_log, double margin, double first, double last)
      : is_log_(is_log), first_(first), last_(last) {
    for (double& value : values) value = is_log ? std::log10(value) : value;
    const auto [low, high] = std::ranges::minmax(values);
    const double spare = high > low ? margin * (high - low) : 0.5;
    low_ = low - spare;
    high_ = high + spare;
  }

  /// Stays within the frame.
  double operator()(double value) const {
    const double place = is_log_ ? std::log10(std::max(value, 1e-300)) : value;
    return first_ + (last_ - first_) * std::clamp((place - low_) / (high_ - low_), 0.0, 1.0);
  }

  std::vector<double> ticks() const {
    constexpr double kMostTicks = 7;
    std::vector<double> found;
    if (is_log_ && high_ - low_ > 0.7) {
      const int stride = static_cast<int>((high_ - low_) / kMostTicks) + 1;
      for (auto power = static_cast<int>(std::floor(low_)); power <= high_; power += stride) {
        for (const double digit : {1, 2, 5}) {
          const double place = power + std::log10(digit);
          if (place >= low_ && place <= high_ && (digit == 1 || high_ - low_ < 2.5))
            found.push_back(digit * std::pow(10.0, power));
        }
      }
      return found;
    }
    const double low = is_log_ ? std::pow(10.0, low_) : low_;
    const double high = is_log_ ? std::pow(10.0, high_) : high_;
    const double least = (high - low) / kMostTicks;
    const double power = std::pow(10.0, std::floor(std::log10(least)));
    const double step = power * (least <= 2 * power ? 2 : least <= 5 * power ? 5 : 10);
    for (int i = 0; (std::ceil(low / step) + i) * step <= high && i <= kMostTicks; ++i)
      found.push_back((std::ceil(low / step) + i) * step);
    return found;
  }

 private:
  bool is_log_;
  double first_;
  double last_;
  double low_ = 0;
  double high_ = 1;
};

std::string label_at(double x, double y, std::string_view anchor, std::string_view text,
                     std::string_view colour = "#444") {
  return fmt::format("<text x='{:.1f}' y='{:.1f}' text-anchor='{}' fill='{}'>{}</text>\n", x, y,
                     anchor, colour, html_text(text));
}

std::string tick_text(double value) {
  if (value == 0 || std::abs(value) >= 0.01) return fmt::format("{:g}", value + 0.0);
  const int power = static_cast<int>(std::floor(std::log10(std::abs(value)) + 1e-9));
  return fmt::format("{:g}e{}", value / std::pow(10.0, power), power);
}

std::string draw_series(const Chart::Series& series, const Scale& x, const Scale& y,
                        std::string_view colour) {
  std::string line;
  std::string tops;
  std::string bottoms;
  std::string dots;
  for (const Chart::Dot& dot : series.dots) {
    const auto point = [&](double value) {
      return fmt::format("{:.1f},{:.1f} ", x(dot.x), y(value));
    };
    line += point(dot.predicted.value);
    tops += point(dot.predicted.high);
    bottoms.insert(0, point(dot.predicted.low));
    dots += fmt::format("<circle cx='{:.1f}' cy='{:.1f}' r='3' fill='{}'/>", x(dot.x),
                        y(dot.measured), dot.held_out ? "#fff" : colour);
  }
  return fmt::format(
      "<polygon points='{0}{1}' fill='{2}' opacity='0.09'/>\n"
      "<g stroke='{2}' stroke-width='1.4'><polyline points='{3}' fill='none'/>{4}</g>\n",
      tops, bottoms, colour, line, dots);
}

/// Each stands beside the end of its line, as far as the others let it.
std::string draw_labels(const Chart& chart, const Scale& y) {
  constexpr double kLine = 14;
  constexpr std::size_t kLongest = 26;
  std::vector<std::pair<double, std::size_t>> places;
  for (std::size_t i = 0; i < chart.series.size(); ++i)
    places.emplace_back(y(chart.series[i].dots.back().predicted.value), i);
  std::ranges::sort(places);
  std::string svg;
  double above = kTop - kLine;
  auto left = static_cast<double>(places.size());
  for (const auto& [place, i] : places) {
    above = std::min(std::max(place + 4, above + kLine), kBottom - kLine * --left);
    svg += label_at(kRight + 6, above, "start", printable(chart.series[i].label, kLongest),
                    kColours[i % kColours.size()]);
  }
  return svg;
}

}  // namespace

std::string draw_svg(const Chart& chart) {
  constexpr double kLogAbove = 30;  // A ratio between the ends of the x axis.
  std::vector<double> xs;
  std::vector<double> ys;
  for (const Chart::Series& series : chart.series) {
    for (const Chart::Dot& dot : series.dots) {
      xs.push_back(dot.x);
      ys.insert(ys.end(), {dot.measured, dot.predicted.value});
    }
  }
  const auto [least, most] = std::ranges::minmax(xs);
  // Wear starts at about 0, which says nothing of its logarithm.
  const bool log_x =
      least > 0 && most > kLogAbove * least && chart.x_label.find("cycles") == std::string::npos;
  const Scale x(xs, log_x, 0.02, kLeft, kRight);
  const Scale y(ys, chart.log_y, 0.08, kBottom, kTop);
  std::string svg = fmt::format(
      "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {0} {1}' font-family='Helvetica, "
      "Arial, sans-serif' font-size='12'>\n"
      "<rect width='{0}' height='{1}' fill='#fff'/>\n",
      kWidth, kHeight);
  for (const double tick : x.ticks()) {
    svg += fmt::format("<path d='M{:.1f} {}V{}' stroke='#e6e6e6'/>", x(tick), kTop, kBottom) +
           label_at(x(tick), kBottom + 16, "middle", tick_text(tick));
  }
  for (const double tick : y.ticks()) {
    svg += fmt::format("<path d='M{} {:.1f}H{}' stroke='#e6e6e6'/>", kLeft, y(tick), kRight) +
           label_at(kLeft - 6, y(tick) + 4, "end", tick_text(tick));
  }
  svg += label_at((kLeft + kRight) / 2, kHeight - 10, "middle", chart.x_label) +
         label_at(kLeft, kTop - 10, "start", chart.y_label);
  for (std::size_t i = 0; i < chart.series.size(); ++i)
    svg += draw_series(chart.series[i], x, y, kColours[i % kColours.size()]);
  return svg + draw_labels(chart, y) + "</svg>\n";
}

}  // namespace lrmsim::fit
