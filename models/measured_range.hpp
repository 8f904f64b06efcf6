#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "models/parameters/parameters.hpp"

namespace lrmsim {

/// The conditions of the measurements that a device was fitted to. Each `warn_of` warns if a value
/// lies outside them, and blames the key `path`.
class MeasuredRange {
 public:
  /// Declares the section `measured`, and warns if it says that the fit was poor.
  void declare(Parameters& parameters);

  void warn_of_wear(Parameters& parameters, std::string_view path, double cycles) const;
  /// The hours are those at the reference temperature.
  void warn_of_age(Parameters& parameters, std::string_view path, double hours) const;
  void warn_of_heat(Parameters& parameters, std::string_view path, double celsius) const;
  void warn_of_reads(Parameters& parameters, std::string_view path, double reads) const;

  /// A warning for each end of the range that cells passed in the course of a trial, which began at
  /// `first_cycles`.
  std::vector<std::string> passed(double first_cycles, double cycles, double hours,
                                  double reads) const;

 private:
  std::optional<double> least_cycles_, most_cycles_;
  std::optional<Duration> least_age_, most_age_;
  std::optional<double> coldest_c_, hottest_c_;
  std::optional<double> most_reads_;
  std::string poor_fit_, poor_data_;
};

}  // namespace lrmsim
