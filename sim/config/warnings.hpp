#pragma once

#include <map>
#include <string>
#include <vector>

#include "sim/config/layer_reader.hpp"

namespace lrmsim::config {

/// Gathers the remarks on a study's points into one warning for each key or section.
class Warnings {
 public:
  void add(const Reading& reading);
  std::vector<std::string> lines() const;

 private:
  struct Use {
    bool has_effect = false;  ///< At some point.
    /// Set once the user is seen to have chosen a value. A default that is merely written out, as
    /// in config.yaml, is no choice.
    std::string idle_path{};
    std::string line{};
  };
  struct Doubt {
    std::string line;
    std::size_t points = 0;
  };

  std::map<std::string, Use> uses_;
  std::map<std::string, Doubt> doubts_;
  std::size_t points_ = 0;
};

}  // namespace lrmsim::config
