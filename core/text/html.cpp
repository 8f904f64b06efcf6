#include "core/text/html.hpp"

#include "core/text/scalars.hpp"

namespace lrmsim {

std::string html_text(std::string_view text) {
  std::string safe;
  for (const char letter : printable(text))
    safe += letter == '&' ? "&amp;" : letter == '<' ? "&lt;" : std::string(1, letter);
  return safe;
}

}  // namespace lrmsim
