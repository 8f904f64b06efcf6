#include "sim/cli/code_command.hpp"

#include <fmt/core.h>

#include <array>
#include <cstdio>
#include <string>
#include <string_view>
#include <vector>

#include "core/code/block_layout.hpp"
#include "core/input_error.hpp"
#include "core/text/csv.hpp"
#include "core/text/encoding.hpp"
#include "core/text/nearest_name.hpp"
#include "core/text/scalars.hpp"
#include "sim/cli/commands.hpp"
#include "sim/config/input_files.hpp"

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

struct Subcommand {
  std::string name;
  int (*answer)(const Arguments&);
  std::string summary;
  std::string synopsis;  ///< Of its own flags.
  std::vector<Usage::Flag> flags;
  std::string example;
};

std::vector<Subcommand> subcommands() {
  const Usage::Flag charges{"charges", "LIST",
                            "A charge for each cell, as in 5,2.5,4; - reads standard input"};
  return {{"info",
           code_info,
           "Shows a code's range, its rate against the bound, and the cost of a read.",
           " [--levels Q]",
           {{"levels", "Q", "A cell's levels, for the limit on pushes per erase (default 16)"}},
           "--s 1 --t 2 --n 64"},
          {"demodulate",
           code_demodulate,
           "Turns charges into window permutations and their digits.",
           " --charges LIST",
           {charges},
           "--s 3 --t 5 --n 9 --charges 5,2.5,4.25,6.5,4,1,1.5,5.5,6"},
          {"encode",
           code_encode,
           "Gives the state at a position, as the lowest levels that hold it.",
           " (--anchor A [--step STEP] | --count COUNT)",
           {{"anchor", "A", "The anchor's index, from 0, of any size"},
            {"step", "STEP", "Pushes after that anchor (default 0)"},
            {"count", "COUNT", "Pushes since anchor 0, for the ripple code or a file"}},
           "--s 1 --t 2 --n 64 --anchor 1e9 --step 2"},
          {"decode",
           code_decode,
           "Finds the position of a state and its next push, or says that it is no codeword.",
           " --charges LIST",
           {charges},
           "--s 1 --t 2 --n 16 --charges 2,1,2,0,1,2,4,3,4,5,6,7,8,9,10,0"},
          {"walk",
           code_walk,
           "Lists successive states, each with the push that leads on.",
           " (--steps STEPS [--anchor A | --count COUNT] | --csv)",
           {{"steps", "STEPS", "How many states to list"},
            {"anchor", "A", "The anchor to start from (default 0)"},
            {"count", "COUNT", "The count to start from, for the ripple code or a file"},
            {"csv", "", "Print the whole cycle in the form that --file reads"}},
           "--s 1 --t 2 --n 16 --anchor 1 --steps 5"},
          {"verify",
           code_verify,
           "Checks that a cycle is a Gray code (exit 1 if not), and what errors do to it.",
           "",
           {},
           "--s 1 --t 3 --n 25"},
          {"count",
           code_count,
           "Counts exactly the states that charges can realize.",
           "",
           {},
           "--s 1 --t 3 --n 100"}};
}

Usage usage_of(const Subcommand& subcommand) {
  Usage usage;
  usage.synopsis = fmt::format("code {} --s S --t T --n N{}", subcommand.name, subcommand.synopsis);
  usage.summary = subcommand.summary;
  usage.flags = {{"s", "S", "Cells from one window to the next; it must divide n"},
                 {"t", "T", "Cells in a window"},
                 {"n", "N", "Cells in the ring; s = t = n is full rank modulation"}};
  usage.flags.insert(usage.flags.end(), subcommand.flags.begin(), subcommand.flags.end());
  usage.flags.insert(
      usage.flags.end(),
      {{"code", "NAME", "paper (default), or ripple, which needs no --s or --t"},
       {"file", "CSV", "Your own code, which needs no --s, --t or --n"},
       {"blocks", "K", "Blocks of the paper's code (default: the square root of n)"},
       {"alphabet", "NAME", "The paper's code's alphabet: plain (default) or shallow"},
       {"json", "", "Print JSON"}});
  usage.example = fmt::format("lrmsim code {} {}", subcommand.name, subcommand.example);
  return usage;
}

void print_overview(std::FILE* out) {
  fmt::print(out,
             "Usage: lrmsim code SUBCOMMAND --s S --t T --n N ...\n"
             "       lrmsim code SUBCOMMAND --code ripple --n N ...\n"
             "       lrmsim code SUBCOMMAND --file CSV ...\n\n"
             "Works with (s,t,n) local rank modulation and its Gray codes, with no device.\n\n");
  for (const Subcommand& subcommand : subcommands()) {
    fmt::print(out, "  {:<11} {}\n", subcommand.name, subcommand.summary);
  }
  fmt::print(out, "\nEach has --help.\n\nExample:\n  {}\n", usage_of(subcommands()[0]).example);
}

}  // namespace

std::shared_ptr<const CodeTable> read_code_table(const Arguments& arguments) {
  if (read_code_name(arguments) != "file") return nullptr;
  const std::string& path = arguments.text("file");
  const std::string name = printable(path, 500);
  const CsvTable csv(name, config::read_lone_table(path, name), CodeTable::columns());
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

int code_command(CommandLine line) {
  if (line.empty()) {
    print_overview(stderr);
    return kBadInput;
  }
  if (line[0] == "--help" || line[0] == "-h") {
    print_overview(stdout);
    return kDone;
  }
  std::vector<std::string> names;
  for (const Subcommand& subcommand : subcommands()) {
    names.push_back(subcommand.name);
    if (subcommand.name != line[0]) continue;
    const auto arguments = Arguments::parse(usage_of(subcommand), line.subspan(1));
    return arguments ? subcommand.answer(*arguments) : kDone;
  }
  if (line[0].starts_with('-')) {
    throw InputError("the subcommand comes first, as in: " + usage_of(subcommands()[0]).example);
  }
  throw InputError(
      fmt::format("unknown subcommand {}; {}", in_quotes(line[0]), name_hint(line[0], names)));
}

}  // namespace lrmsim
