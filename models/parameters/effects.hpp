#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "models/parameters/parameters.hpp"

namespace lrmsim {

/// What a workload does to the cells. They combine with |.
enum Stress : unsigned {
  kWear = 1,
  kTime = 2,
  kHeat = 4,  ///< Another temperature than the reference.
  kReads = 8,
  kWordLines = 16,  ///< More than one.
  kNoisySensing = 32,
};
inline constexpr unsigned kEveryStress = ~0U;

/// How a part of the simulation depends on the stresses.
struct Response {
  unsigned feels = 0;      ///< More or less of these changes what it does.
  unsigned needs = 0;      ///< Without any one of these it does nothing.
  std::string_view key{};  ///< Of a mechanism's section; empty for all of it.
};

/// Finds the settings of a point that have no effect. A setting has none if it needs a stress that
/// the point lacks, or if it applies a stress that nothing at work feels. Paths are from the top.
class Effects {
 public:
  /// `why` ends with the cure.
  void lack(Stress stress, std::string why) { lacking_.emplace(stress, std::move(why)); }
  void apply(std::string path, Stress stress) { sources_.emplace_back(std::move(path), stress); }
  void respond(std::string path, Response response) {
    responders_.emplace_back(std::move(path), response);
  }
  void need(std::string path, unsigned stresses) { respond(std::move(path), {.needs = stresses}); }

  /// Calls Parameters::idle for each such setting.
  void report(Parameters& parameters) const;

 private:
  /// These are empty if there is an effect.
  std::string why_stopped(unsigned needs) const;
  std::string why_unfelt(Stress stress) const;

  std::map<Stress, std::string> lacking_;
  std::vector<std::pair<std::string, Stress>> sources_;
  std::vector<std::pair<std::string, Response>> responders_;
};

}  // namespace lrmsim
