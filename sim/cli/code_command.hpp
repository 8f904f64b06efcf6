#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "core/code/gray_code.hpp"
#include "sim/cli/arguments.hpp"

namespace lrmsim {

// Readers of the flags that the subcommands share. Every failure is an InputError.

Lrm read_scheme(const Arguments& arguments);
Alphabet read_alphabet(const Arguments& arguments);
GrayCode read_code(const Arguments& arguments);

/// The walk in `--file`, even if it is no Gray code; null for a built-in code.
std::shared_ptr<const CodeTable> read_code_table(const Arguments& arguments);

/// A whole number of any size, as in 12, 1_000 or 1e9.
mpz_class read_index(const Arguments& arguments, const std::string& flag);

/// `--charges`, from standard input if it is "-". There is one for each cell, with no ties.
std::vector<double> read_charges(const Arguments& arguments, const Lrm& lrm);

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

int code_info(const Arguments& arguments);
int code_demodulate(const Arguments& arguments);
int code_encode(const Arguments& arguments);
int code_decode(const Arguments& arguments);
int code_walk(const Arguments& arguments);
int code_verify(const Arguments& arguments);
int code_count(const Arguments& arguments);

}  // namespace lrmsim
