#include <fmt/core.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <optional>
#include <span>
#include <type_traits>

#include "core/code/state_count.hpp"
#include "core/input_error.hpp"
#include "sim/cli/code_command.hpp"

namespace lrmsim {
namespace {

double log2_of(const mpz_class& value) {
  long exponent = 0;
  const double fraction = mpz_get_d_2exp(&exponent, value.get_mpz_t());
  return std::log2(fraction) + static_cast<double>(exponent);
}

CodeField list_field(const std::string& name, std::span<const std::uint32_t> values) {
  const std::string list = fmt::format("{}", fmt::join(values, ","));
  return {name, list, "[" + list + "]"};
}

/// A person sees the digits in groups, as the paper prints them.
CodeField digits_field(const Lrm& lrm, std::span<const std::uint32_t> digits, std::size_t group) {
  CodeField field = list_field("digits", digits);
  field.text.clear();
  for (std::size_t start = 0; start < digits.size(); start += group) {
    field.text += fmt::format("{}{}", start == 0 ? "" : " ",
                              fmt::join(digits.subspan(start, group), lrm.t() > 10 ? "," : ""));
  }
  return field;
}

std::size_t block_size(const LrmGrayCode& code) { return code.lrm().n() / code.blocks(); }
std::size_t block_size(const auto& code) { return code.lrm().n(); }

/// The pushes from anchor 0 until it is back, unless they are more than `most`.
std::optional<std::vector<std::uint32_t>> whole_cycle(const auto& code, std::size_t most) {
  if (code.anchors() > most) return std::nullopt;
  std::vector<std::uint32_t> pushes;
  for (auto cursor = code.at({}); pushes.size() < most;) {
    pushes.push_back(static_cast<std::uint32_t>(cursor.next_push()));
    cursor.advance();
    if (cursor.position().step == 0 && cursor.position().anchor == 0) return pushes;
  }
  return std::nullopt;
}

/// The cycle's length where it is known or quick to count, and otherwise bounds on it.
template <typename Code>
CodeRecord range_fields(const Code& code) {
  mpz_class states;
  if constexpr (Counted<Code>) {
    states = code.states();
  } else if constexpr (std::is_same_v<Code, LrmGrayCode>) {
    constexpr std::size_t kMostWalked = 1'000'000;
    const mpz_class most = code.anchors() * block_size(code);
    if (most * code.lrm().t() > kMostWalked) {
      return {CodeField::size("range_at_least", code.anchors()).noted("one push for each anchor"),
              CodeField::size("range_at_most", most).noted("block_size pushes for each")};
    }
    states = whole_cycle(code, kMostWalked).value().size();
  } else {
    states = code.anchors();
  }
  return {CodeField::size("range", states).noted("states, one push apart")};
}

/// The top of each of the n/s windows can rise from level t - 1 to level q - 1, and a push raises
/// the tops of all that hold its cell: t/s of them, rounded down, or more.
std::size_t pushes_per_erase_limit(const Lrm& lrm, std::size_t levels) {
  return lrm.n() / lrm.s() * (std::max(levels, lrm.t()) - lrm.t()) / (lrm.t() / lrm.s());
}

/// From `--count`, or else from `--anchor` and `--step`.
template <typename Code>
Position read_position(const Arguments& arguments, const Code& code) {
  if (!arguments.has("count")) {
    return {read_index(arguments, "anchor"), arguments.has("step") ? arguments.whole("step") : 0};
  }
  if (arguments.has("anchor") || arguments.has("step")) {
    throw InputError("--count is a whole position; leave out --anchor and --step");
  }
  if constexpr (Counted<Code>) {
    return code.position_of(read_index(arguments, "count"));
  } else {
    throw InputError("--count is for --code ripple or --file; give --anchor");
  }
}

template <typename Code>
CodeRecord with_count(CodeRecord record, const Code& code, const Position& position) {
  if constexpr (Counted<Code>) {
    record.push_back(CodeField::word("count", code.count(position).get_str()));
  }
  return record;
}

template <typename Code>
int print_code_table(const Arguments& arguments, const Code& code) {
  for (const char* const flag : {"steps", "anchor", "count", "json"}) {
    if (!arguments.has(flag)) continue;
    throw InputError(fmt::format("--csv writes the whole cycle as CSV; leave out --{}", flag));
  }
  const std::size_t most = CodeTable::most_pushes(code.lrm());
  const std::optional pushes = whole_cycle(code, most);
  if (!pushes) {
    throw InputError(
        most == 0 ? fmt::format("a file may have up to n = {} and t = {}; try a smaller scheme",
                                CodeTable::kMostCells, CodeTable::kMostWindow)
                  : fmt::format("this cycle has more than the {} pushes that a file may hold; try "
                                "a smaller n",
                                most));
  }
  fmt::print("{}", CodeTable::to_csv(code.at({}).order(), *pushes));
  return kDone;
}

int print_answer(const Arguments& arguments, const CodeRecord& record) {
  print_record(record, arguments.has("json"));
  return kDone;
}

/// For the subcommands that need no Gray code. A script may still pass them its flags.
Lrm read_scheme_alone(const Arguments& arguments) {
  if (arguments.has("blocks") || arguments.has("alphabet")) {
    read_code(arguments);
    fmt::print(stderr, "lrmsim: this answer does not depend on --blocks or --alphabet\n");
  }
  return read_scheme(arguments);
}

}  // namespace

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

int code_info(const Arguments& arguments) {
  const GrayCode code = read_code(arguments);
  const Lrm lrm = std::visit([](const auto& any) { return any.lrm(); }, code);
  const std::size_t levels = arguments.has("levels") ? arguments.whole("levels", 2, 1'000'000) : 16;
  const mpz_class anchors = std::visit([](const auto& any) { return any.anchors(); }, code);
  const auto n = static_cast<double>(lrm.n());
  const double bits = log2_of(anchors);
  const double bound = log2_state_bound(lrm);
  const mpz_class last_order = mpz_class::factorial(lrm.n()) - 1;

  CodeRecord record;
  if (const auto* local = std::get_if<LrmGrayCode>(&code)) {
    const bool plain = read_alphabet(arguments) == Alphabet::kPlain;
    record = {CodeField::whole("blocks", local->blocks()),
              CodeField::whole("block_size", block_size(*local)),
              CodeField::word("alphabet", plain ? "plain" : "shallow"),
              CodeField::size("alphabet_size", local->alphabet_size())};
  }
  record.insert(
      record.end(),
      {CodeField::size("anchors", anchors),
       CodeField::real("rate", bits / n).noted("bits per cell, counting anchors only"),
       CodeField::real("rate_bound", bound / n).noted("from the paper's bound on all states"),
       CodeField::real("rate_ratio", bits / bound),
       CodeField::whole("comparisons", lrm.comparisons()).noted("per read, all at once"),
       CodeField::whole("full_rank_comparisons", lrm.n() * (lrm.n() - 1) / 2)
           .noted("to rank all n cells at once"),
       CodeField::whole("full_rank_sort_comparisons", mpz_sizeinbase(last_order.get_mpz_t(), 2))
           .noted("at least, to sort them in the worst case")});
  const CodeRecord range = std::visit([](const auto& any) { return range_fields(any); }, code);
  record.insert(record.end(), range.begin(), range.end());
  record.insert(record.end(), {CodeField::whole("levels", levels),
                               CodeField::whole("erase_limit", pushes_per_erase_limit(lrm, levels))
                                   .noted("pushes per erase that no code of this scheme exceeds")});
  return print_answer(arguments, record);
}

int code_demodulate(const Arguments& arguments) {
  const Lrm lrm = read_scheme_alone(arguments);
  const std::vector<double> charges = read_charges(arguments, lrm);
  std::vector<std::string> windows;
  for (const auto& ranks : demodulate(lrm, charges)) windows.push_back(list_field("", ranks).json);
  return print_answer(arguments, {{"permutations", fmt::format("{}", fmt::join(windows, " ")),
                                   fmt::format("[{}]", fmt::join(windows, ","))},
                                  digits_field(lrm, factoradic_digits(lrm, charges),
                                               lrm.s() == 1 && lrm.t() <= 10 ? lrm.n() : lrm.s())});
}

int code_encode(const Arguments& arguments) {
  const auto answer = [&](const auto& code) {
    const Position position = read_position(arguments, code);
    const Order state = code.at(position).order();
    return print_answer(arguments,
                        with_count({list_field("levels", state.levels()),
                                    digits_field(code.lrm(), state.digits(), block_size(code))},
                                   code, position));
  };
  return std::visit(answer, read_code(arguments));
}

int code_decode(const Arguments& arguments) {
  const auto answer = [&](const auto& code) {
    const auto found = code.decode(Order::of(code.lrm(), read_charges(arguments, code.lrm())));
    const CodeField valid = CodeField::truth("valid", found.has_value());
    if (!found) return print_answer(arguments, {valid.noted("this state is no codeword")});
    return print_answer(arguments,
                        with_count({valid, CodeField::word("anchor", found->anchor.get_str()),
                                    CodeField::whole("step", found->step),
                                    CodeField::whole("push", code.at(*found).next_push())},
                                   code, *found));
  };
  return std::visit(answer, read_code(arguments));
}

int code_walk(const Arguments& arguments) {
  const auto answer = [&]<typename Code>(const Code& code) -> int {
    if (arguments.has("csv")) return print_code_table(arguments, code);
    const std::uint64_t steps = arguments.whole("steps", 1);
    const bool has_start = arguments.has("anchor") || arguments.has("count");
    const Position start = has_start ? read_position(arguments, code) : Position{};
    auto cursor = code.at(start);
    const bool json = arguments.has("json");
    const auto width_from = [&](const mpz_class& first) {
      return std::max<std::size_t>(6, mpz_class(first + steps).get_str().size());
    };
    const std::size_t width = width_from(start.anchor);
    std::size_t count_width = 0;
    if constexpr (Counted<Code>) count_width = width_from(code.count(start));
    const auto print_row = [&](std::string_view count, const auto&... cells) {
      if (count_width > 0) fmt::print("{:>{}}  ", count, count_width);
      fmt::print("{1:>{0}}  {2:>4}  {3:>5}  {4}\n", width, cells...);
    };
    if (!json) print_row("count", "anchor", "step", "push", "digits");
    for (std::uint64_t done = 0; done < steps; ++done, cursor.advance()) {
      const CodeField anchor = CodeField::word("anchor", cursor.position().anchor.get_str());
      const CodeField step = CodeField::whole("step", cursor.position().step);
      const CodeField digits = digits_field(code.lrm(), cursor.order().digits(), block_size(code));
      const CodeField push = CodeField::whole("push", cursor.next_push());
      const CodeRecord record = with_count({anchor, step, digits, push}, code, cursor.position());
      if (json) {
        print_record(record, json);
      } else {
        print_row(record.back().text, anchor.text, step.text, push.text, digits.text);
      }
    }
    return kDone;
  };
  return std::visit(answer, read_code(arguments));
}

int code_count(const Arguments& arguments) {
  const mpz_class states = count_states(read_scheme_alone(arguments));
  return print_answer(arguments, {CodeField::word("realizable", states.get_str())});
}

}  // namespace lrmsim
