#include "sim/cli/code_record.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace lrmsim {

CodeField CodeField::whole(const std::string& name, std::size_t value) {
  return {name, std::to_string(value), std::to_string(value)};
}

CodeField CodeField::real(const std::string& name, double value) {
  return {name, fmt::format("{:.4f}", value), fmt::format("{:.12g}", value)};
}

CodeField CodeField::truth(const std::string& name, bool value) {
  return {name, value ? "yes" : "no", value ? "true" : "false"};
}

CodeField CodeField::word(const std::string& name, const std::string& value) {
  return {name, value, '"' + value + '"'};
}

CodeField CodeField::size(const std::string& name, const mpz_class& value) {
  CodeField field = word(name, value.get_str());
  const std::string digits = field.text;
  if (digits.size() > 24) {
    field.text = fmt::format("about {}.{}e{}", digits[0], digits.substr(1, 3), digits.size() - 1);
  }
  return field;
}

CodeField CodeField::noted(const std::string& remark) const {
  return {name, fmt::format("{} ({})", text, remark), json};
}

void print_record(const CodeRecord& record, bool json) {
  if (json) {
    std::string members;
    for (const CodeField& field : record) {
      members += fmt::format("{}\"{}\":{}", members.empty() ? "" : ",", field.name, field.json);
    }
    fmt::print("{{{}}}\n", members);
    return;
  }
  std::size_t width = 0;
  for (const CodeField& field : record) width = std::max(width, field.name.size());
  for (const CodeField& field : record) fmt::print("{:<{}}  {}\n", field.name, width, field.text);
}

}  // namespace lrmsim
