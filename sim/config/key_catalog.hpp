#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "models/parameters/parameters.hpp"

namespace lrmsim::config {

/// In a key's path, it stands for the name of any metric.
inline constexpr std::string_view kAnyMetric = "METRIC";

/// The section whose keys are other keys' paths. The catalog knows nothing below it.
inline constexpr std::string_view kTunedKeys = "tune.keys";

/// One declaration of a key. A key has several if it is declared under several conditions.
struct KeyInfo {
  enum class Shape { kValue, kTable, kSection, kList };

  std::string path;  ///< Dotted, with N for the index of a list's item: workload.phases.N.reads.
  Shape shape = Shape::kValue;
  std::string help;
  bool required = false;
  std::vector<std::string> conditions;  ///< All must hold.
  Declaration value;                    ///< For Shape::kValue. Its `key` is left empty.
  std::vector<std::string> columns;     ///< For Shape::kTable.
};

/// Every key that `declare` can declare, in its order.
class KeyCatalog {
 public:
  /// Runs every branch of `declare` and no check, so the variables behind it are left useless.
  explicit KeyCatalog(const std::function<void(Parameters&)>& declare);

  const std::vector<KeyInfo>& keys() const { return keys_; }

  /// The declarations of `path`, in which a list's items are numbered from 0.
  std::vector<const KeyInfo*> find(std::string_view path) const;

 private:
  std::vector<KeyInfo> keys_;
};

/// When any of these declarations of one key holds, in words; empty if always.
std::string condition_text(const std::vector<const KeyInfo*>& declarations);

}  // namespace lrmsim::config
