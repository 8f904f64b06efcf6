#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>

#include "sim/config/document.hpp"
#include "sim/config/layer_reader.hpp"
#include "sim/point/point.hpp"

namespace lrmsim::config {

/// Makes points from a configuration without a sweep, with other values laid over it. It is not
/// thread-safe, and all that it does may throw InputError.
class PointReader {
 public:
  struct Made {
    Point point;
    Reading reading;  ///< It points into this reader and into the values.
  };

  /// With `text`, the file is not read.
  PointReader(const std::filesystem::path& file, std::span<const std::string> overrides,
              const std::optional<std::string>& text = {});

  const Document& document() const { return document_; }
  const std::string& text() const { return text_; }

  /// Each value has a dotted key; later ones win. One that the point does not read is refused.
  Made read(std::span<const Node> values);

 private:
  std::string text_;
  Document document_;
  InputFiles files_;
};

}  // namespace lrmsim::config
