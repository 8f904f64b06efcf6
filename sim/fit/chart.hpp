#pragma once

#include <string>
#include <vector>

#include "core/stats/intervals.hpp"

namespace lrmsim::fit {

/// Measurements as dots, and the model as a line in its band.
struct Chart {
  struct Dot {
    double x;
    double measured;
    Estimate predicted;
    bool held_out;
  };
  struct Series {
    std::string label;
    std::vector<Dot> dots;  ///< In the order of x.
  };

  std::string x_label;
  std::string y_label;
  bool log_y = true;
  std::vector<Series> series{};
};

/// One element, which also stands as a file.
std::string draw_svg(const Chart& chart);

}  // namespace lrmsim::fit
