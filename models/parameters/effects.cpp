#include "models/parameters/effects.hpp"

namespace lrmsim {
namespace {

const std::map<Stress, std::string_view> kNothingFeels{
    {kWear, "no mechanism depends on wear; give device.retention or device.telegraph a model"},
    {kTime, "the cells do not age; give device.retention a model"},
    {kReads, "reads do not disturb the cells; give device.read_disturb a model"},
    {kNoisySensing, "sensing is free of noise; set device.read.noise_v"},
};

}  // namespace

std::string Effects::why_stopped(unsigned needs) const {
  for (const auto& [stress, why] : lacking_) {
    if ((needs & stress) != 0) return why;
  }
  return "";
}

std::string Effects::why_unfelt(Stress stress) const {
  std::string why(kNothingFeels.at(stress));
  for (const auto& [path, response] : responders_) {
    if ((response.feels & stress) == 0) continue;
    // The setting could supply this stress itself.
    why = why_stopped(response.needs & ~stress);
    if (why.empty()) break;
  }
  return why;
}

void Effects::report(Parameters& p) const {
  for (const auto& [path, stress] : sources_) {
    if (const std::string why = why_unfelt(stress); !why.empty()) p.idle(path, why);
  }
  for (const auto& [path, response] : responders_) {
    if (const std::string why = why_stopped(response.needs); !why.empty()) p.idle(path, why);
  }
}

}  // namespace lrmsim
