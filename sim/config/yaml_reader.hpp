#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "sim/config/node.hpp"

namespace lrmsim::config {

/// One YAML document, in any of decode_text's encodings, with aliases and merge keys resolved.
/// Scalars stay text. It refuses what would be dropped or misread: a repeated key, a second
/// document, an open quote, a decimal comma, an object's tag. Errors name `file` (see Node), and
/// keys as lying under `key`, which the result takes as its own.
Node parse_yaml(std::string_view bytes, const std::shared_ptr<const std::string>& file,
                const std::string& key = "");

}  // namespace lrmsim::config
