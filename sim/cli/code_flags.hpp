#pragma once

#include <gmpxx.h>

#include <memory>
#include <string>
#include <vector>

#include "core/code/gray_code.hpp"
#include "sim/cli/arguments.hpp"

/// Reads the flags that the subcommands of `lrmsim code` share. Every failure is an InputError.
namespace lrmsim {

Lrm read_scheme(const Arguments& arguments);
Alphabet read_alphabet(const Arguments& arguments);
GrayCode read_code(const Arguments& arguments);

/// The walk in `--file`, even if it is no Gray code; null for a built-in code.
std::shared_ptr<const CodeTable> read_code_table(const Arguments& arguments);

/// A whole number of any size, as in 12, 1_000 or 1e9.
mpz_class read_index(const Arguments& arguments, const std::string& flag);

/// `--charges`, from standard input if it is "-". There is one for each cell, with no ties.
std::vector<double> read_charges(const Arguments& arguments, const Lrm& lrm);

}  // namespace lrmsim
