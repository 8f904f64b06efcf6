#include <fmt/core.h>

#include <string>

#include "core/code/cycle_survey.hpp"
#include "core/input_error.hpp"
#include "sim/cli/code_command.hpp"

namespace lrmsim {
namespace {

/// The walk takes time in proportion to states times n times t. This much is a minute or two.
constexpr std::size_t kMostVerifyWork = 2'500'000'000;

std::size_t most_steps(const LrmGrayCode& code) { return code.lrm().n() / code.blocks(); }
std::size_t most_steps(const RankGrayCode& /*code*/) { return 1; }
std::size_t most_steps(const RippleCode& code) { return code.lrm().n(); }

void check_length(const auto& code) {
  const std::size_t most = kMostVerifyWork / (most_steps(code) * code.lrm().n() * code.lrm().t());
  if (code.anchors() <= most) return;
  throw InputError(
      fmt::format("this cycle is too long to verify: it has {} anchors, and the limit for "
                  "this scheme is {}; try a smaller n, or look at a part with lrmsim code walk",
                  CodeField::size("", code.anchors()).text, most));
}

/// A file's own limit is the tighter one.
void check_length(const TableCode& /*code*/) {}

CodeRecord check_fields(const CycleCheck& check) {
  return {CodeField::word("states", std::to_string(check.states)),
          CodeField::truth("distinct", check.distinct),
          CodeField::truth("one_push_apart", check.one_push_apart),
          CodeField::truth("cyclic", check.cyclic)};
}

CodeRecord survey_fields(const CycleSurvey& survey) {
  const auto misreads = [](const std::string& name, const CycleSurvey::Outcomes& of) {
    return CodeField{
        name,
        fmt::format("{} detected, {} read as a count next to the true one, {} as another",
                    of.unreadable, of.near, of.other),
        fmt::format(R"({{"detected":{},"adjacent":{},"other":{}}})", of.unreadable, of.near,
                    of.other)};
  };
  const CycleSurvey::Outcomes& torn = survey.torn_push;
  const CodeField exhaustive = CodeField::truth("exhaustive", survey.exhaustive);
  return {CodeField::whole("depth", survey.depth).noted("levels, for the deepest state"),
          survey.exhaustive ? exhaustive
                            : exhaustive.noted("the words below are a sample, so 0 is no proof"),
          misreads("one_comparison", survey.wrong_comparison),
          misreads("one_cell", survey.misread_cell),
          {"torn_push",
           fmt::format("{} give the old count or the new, {} another, {} none", torn.near,
                       torn.other, torn.unreadable),
           fmt::format(R"({{"old_or_new":{},"other":{},"none":{}}})", torn.near, torn.other,
                       torn.unreadable)}};
}

int print_fault(const CodeTable& table, const CodeTable::Fault& fault, bool json) {
  using Kind = CodeTable::Fault::Kind;
  const bool moves = !table.has(Kind::kChangesNothing);
  CodeRecord record = check_fields({.states = table.pushes().size(),
                                    .distinct = moves && !table.has(Kind::kRepeats),
                                    .one_push_apart = moves,
                                    .cyclic = !table.has(Kind::kStaysOpen)});
  record.insert(record.end(),
                {CodeField::word("fault", fault.text), CodeField::whole("fault_step", fault.step),
                 CodeField::whole("fault_line", fault.line)});
  print_record(record, json);
  return kFaultFound;
}

}  // namespace

int code_verify(const Arguments& arguments) {
  const bool json = arguments.has("json");
  // A file's words are quick to decode, and its author has no proof to fall back on.
  const double survey_work = arguments.has("file") ? 2e10 : 2e8;
  const auto verify = [&](const auto& code) -> int {
    check_length(code);
    const CycleCheck check = check_cycle(code);
    CodeRecord record = check_fields(check);
    record.push_back(CodeField::truth("encodes", check.encodes));
    if (check.passed()) {
      const CodeRecord survey = survey_fields(survey_cycle(code, check.states, survey_work));
      record.insert(record.end(), survey.begin(), survey.end());
    }
    print_record(record, json);
    return check.passed() ? kDone : kFaultFound;
  };
  const auto table = read_code_table(arguments);
  if (!table) return std::visit(verify, read_code(arguments));
  if (const auto& fault = table->first_fault()) return print_fault(*table, *fault, json);
  return verify(TableCode(table));
}

}  // namespace lrmsim
