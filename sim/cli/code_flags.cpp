#include "sim/cli/code_flags.hpp"

#include <fmt/core.h>

#include <array>
#include <cstdio>
#include <string_view>

#include "core/code/block_layout.hpp"
#include "core/input_error.hpp"
#include "core/text/csv.hpp"
#include "core/text/encoding.hpp"
#include "core/text/nearest_name.hpp"
#include "core/text/scalars.hpp"
#include "sim/cli/study_flags.hpp"
#include "sim/config/input_files.hpp"
#include "sim/config/limits.hpp"

namespace lrmsim {
namespace {

std::string read_standard_input(std::size_t most_bytes) {
  std::string bytes;
  for (int byte = 0; (byte = std::getchar()) != EOF; bytes += static_cast<char>(byte)) {
    if (bytes.size() == most_bytes) {
      throw InputError(fmt::format(
          "standard input has more than {} bytes; give one charge for each cell", most_bytes));
    }
  }
  return decode_text(bytes);
}

std::array<std::size_t, 3> read_sizes(const Arguments& arguments) {
  return {arguments.whole("s", 0, Lrm::kMaxCells), arguments.whole("t", 0, Lrm::kMaxCells),
          arguments.whole("n", 0, Lrm::kMaxCells)};
}

/// paper, ripple or file.
std::string read_code_name(const Arguments& arguments) {
  if (!arguments.has("code")) return arguments.has("file") ? "file" : "paper";
  std::string name = lower_case(arguments.text("code"));
  if (name != "paper" && name != "ripple" && name != "file") {
    throw InputError(fmt::format("--code is {}; give paper or ripple, or your own with --file",
                                 in_quotes(arguments.text("code"))));
  }
  if (name != "file" && arguments.has("file")) {
    throw InputError("--code and --file each name a code; keep one");
  }
  return name;
}

/// A code that brings its own scheme may be given that scheme again, but no other.
void check_other_flags(const Arguments& arguments, const Lrm& lrm, std::string_view code) {
  for (const auto& [flag, value] : {std::pair{"s", lrm.s()}, {"t", lrm.t()}, {"n", lrm.n()}}) {
    if (!arguments.has(flag) || arguments.whole(flag) == value) continue;
    throw InputError(fmt::format("{0} has {1} = {2}; leave out --{1}", code, flag, value));
  }
  for (const char* const flag : {"blocks", "alphabet"}) {
    if (!arguments.has(flag)) continue;
    throw InputError(fmt::format("{0} has no {1}; leave out --{1}", code, flag));
  }
}

}  // namespace

std::shared_ptr<const CodeTable> read_code_table(const Arguments& arguments) {
  if (read_code_name(arguments) != "file") return nullptr;
  const std::string& path = arguments.text("file");
  const std::string name = printable(path, 500);
  const std::string bytes = config::read_at_most(path, config::kMostTableBytes);
  if (bytes.size() > config::kMostTableBytes) {
    throw InputError(fmt::format("{} is over {} MiB; shorten it", name,
                                 config::kMostTableBytes / config::kMebibyte));
  }
  const CsvTable csv(name, bytes, CodeTable::columns());
  auto table = std::make_shared<const CodeTable>(csv);
  for (const std::string& warning : csv.warnings(name)) print_notice("warning: " + warning);
  check_other_flags(arguments, table->lrm(), name);
  return table;
}

Lrm read_scheme(const Arguments& arguments) {
  if (const auto table = read_code_table(arguments)) return table->lrm();
  if (read_code_name(arguments) == "ripple")
    return std::get<RippleCode>(read_code(arguments)).lrm();
  const auto [s, t, n] = read_sizes(arguments);
  return {s, t, n};
}

Alphabet read_alphabet(const Arguments& arguments) {
  if (!arguments.has("alphabet")) return Alphabet::kPlain;
  const std::string& given = arguments.text("alphabet");
  if (lower_case(given) == "plain") return Alphabet::kPlain;
  if (lower_case(given) == "shallow") return Alphabet::kShallow;
  throw InputError(fmt::format("--alphabet is {}; give plain or shallow", in_quotes(given)));
}

GrayCode read_code(const Arguments& arguments) {
  if (const auto table = read_code_table(arguments)) return TableCode(table);
  if (read_code_name(arguments) == "ripple") {
    const RippleCode code(arguments.whole("n", 0, Lrm::kMaxCells));
    check_other_flags(arguments, code.lrm(), "the ripple code");
    return code;
  }
  const auto [s, t, n] = read_sizes(arguments);
  const std::size_t blocks = arguments.has("blocks") ? arguments.whole("blocks", 1, n) : 0;
  return make_gray_code(scheme_for_code(s, t, n, blocks), blocks, read_alphabet(arguments));
}

mpz_class read_index(const Arguments& arguments, const std::string& flag) {
  const std::string& given = arguments.text(flag);
  try {
    return mpz_class(parse_digits(given));
  } catch (const InputError& error) {
    throw InputError(fmt::format("--{}: {}", flag, error.what()));
  }
}

std::vector<double> read_charges(const Arguments& arguments, const Lrm& lrm) {
  std::string text = arguments.text("charges");
  if (text == "-") text = read_standard_input(4096 + 128 * lrm.n());
  std::vector<double> charges;
  for (std::string_view rest = trim(text); !rest.empty();) {
    const std::string_view number = rest.substr(0, rest.find_first_of(", \t\r\n"));
    try {
      charges.push_back(parse_number(number));
    } catch (const InputError& error) {
      throw InputError(fmt::format("--charges, cell {}: {}", charges.size(), error.what()));
    }
    rest = trim(rest.substr(number.size()));
    if (rest.starts_with(',')) rest = trim(rest.substr(1));
  }
  check_charges(lrm, charges);
  return charges;
}

}  // namespace lrmsim
