#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <string>
#include <vector>

namespace lrmsim {

/// One part of an answer of `lrmsim code`, for a person and as a JSON value.
struct CodeField {
  std::string name;
  std::string text;
  std::string json;

  static CodeField whole(const std::string& name, std::size_t value);
  static CodeField real(const std::string& name, double value);
  static CodeField truth(const std::string& name, bool value);
  /// A JSON string. The value must need no escapes.
  static CodeField word(const std::string& name, const std::string& value);
  /// A size that a person needs only the magnitude of, once it is long.
  static CodeField size(const std::string& name, const mpz_class& value);

  /// Adds a remark that only the person sees.
  CodeField noted(const std::string& remark) const;
};

using CodeRecord = std::vector<CodeField>;

/// A line for each field, or one line of JSON.
void print_record(const CodeRecord& record, bool json);

}  // namespace lrmsim
