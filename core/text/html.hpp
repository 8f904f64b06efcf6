#pragma once

#include <string>
#include <string_view>

namespace lrmsim {

/// `text` as the content of an HTML or SVG element. It is not safe in an attribute.
std::string html_text(std::string_view text);

}  // namespace lrmsim
