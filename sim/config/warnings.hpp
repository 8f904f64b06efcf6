#pragma once

#include <map>
#include <string>
#include <vector>

#include "sim/config/layer_reader.hpp"
#include "sim/config/study.hpp"

namespace lrmsim::config {

/// The key and the text, without the file and line, which differ between copies of a study.
std::string remark_line(const Remark& remark);

/// Gathers the remarks on a study's points into one warning for each key or section.
class Warnings {
 public:
  void add(const Reading& reading);
  /// For a section that has no effect on any point.
  void add_idle(const Remark& remark);

  std::vector<Study::Warning> all() const;
  /// Each with its file and line.
  std::vector<std::string> lines() const;

 private:
  struct Use {
    bool has_effect = false;  ///< At some point.
    /// Set once the user is seen to have chosen a value. A default that is merely written out, as
    /// in config.yaml, is no choice.
    std::string idle_path{};
    Study::Warning warning{};
  };
  struct Doubt {
    Study::Warning warning;
    std::size_t points = 0;
  };

  std::map<std::string, Use> uses_;
  /// By the key, and by their order where a point has several on one key.
  std::map<std::pair<std::string, std::size_t>, Doubt> doubts_;
  std::size_t points_ = 0;
};

}  // namespace lrmsim::config
