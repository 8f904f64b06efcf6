// The program and a real validator of JSON Schema judge the same generated studies. For a longer
// search, set SCHEMA_SEED and SCHEMA_COUNT.

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <set>
#include <sstream>

#include "core/input_error.hpp"
#include "sim/config/study.hpp"
#include "tests/support/program.hpp"

namespace lrmsim::schema_test {
namespace {

struct Sample {
  bool is_valid = false;  ///< By the schema.
  std::string path;       ///< The key that was changed; empty if none was.
  std::string value;
  std::string study;
};

/// Empty if the program takes it.
std::string refusal(const Sample& sample, const std::vector<std::string>& overrides = {}) {
  try {
    parse_study(sample.study, test::source_path("configs/generated.yaml"), overrides);
    return "";
  } catch (const InputError& error) {
    return error.what();
  }
}

std::vector<Sample> samples() {
  const test::Sandbox box;
  const test::Outcome outcome =
      box.shell(fmt::format("lrmsim keys > keys.md && lrmsim keys --schema > schema.json && "
                            "/usr/bin/python3 -W error::FutureWarning '{}' keys.md schema.json "
                            "${{SCHEMA_SEED:-1}} ${{SCHEMA_COUNT:-800}} '{}'/*.yaml",
                            test::source_path("tests/end_to_end/schema_studies.py").string(),
                            test::source_path("configs").string()));
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  std::vector<Sample> found;
  std::istringstream lines(outcome.out);
  for (std::string verdict; std::getline(lines, verdict, '\t');) {
    Sample& sample = found.emplace_back();
    sample.is_valid = verdict == "1";
    std::getline(lines, sample.path, '\t');
    std::getline(lines, sample.value, '\t');
    std::getline(lines, sample.study);
  }
  return found;
}

bool has(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

/// What the program says when it judges one value alone, or a key's place in the file.
const std::vector<std::string> kCauses{"unknown key",
                                       "unknown in a range",
                                       "is out of range",
                                       "is not one of",
                                       "is not a number",
                                       "is not a finite number",
                                       "is not a duration",
                                       "has a fraction",
                                       "is negative",
                                       "null is unclear",
                                       "a list does not fit",
                                       "keys do not fit",
                                       "this is a section",
                                       "give a list in brackets",
                                       "give a list of one or more maps",
                                       "nothing to sweep",
                                       "a whole section cannot be swept",
                                       "a range takes from",
                                       "a log range takes points",
                                       "only a number or a duration can run",
                                       "give a step above 0",
                                       "give 2 or more",
                                       "give linear or log",
                                       "too many; give",
                                       "has no effect here",
                                       "required, but missing"};

/// The rules that docs/running.md leaves to the program. Any cause that is not in kCauses
/// compares the values of several keys or items, or reads a file.
bool is_beyond_the_schema(const Sample& sample, const std::string& cause) {
  if (cause == "has no effect here" || cause == "required, but missing") {
    const bool hangs_on_a_chip = has(sample.study, "preset") || has(sample.study, "file\"");
    const bool varies = has(sample.study, "\"sweep") || has(sample.study, "keys\"");
    return hangs_on_a_chip || varies || has(sample.path, ".0.");
  }
  // Under a sweep, the word may be that of another scheme's key of the same name.
  if (cause == "give a list in brackets" && has(sample.study, "\"sweep"))
    return sample.value == "\"auto\"" || sample.value == "\"optimal\"";
  // The key that is solved for says what the ends of its range may be.
  if (sample.path == "solve.key" || sample.path == "solve.from" || sample.path == "solve.to") {
    return cause != "unknown key";
  }
  const bool is_size = cause == "is out of range" || cause == "has a fraction";
  const bool is_text = sample.value.starts_with('"') || has(sample.value, "[\"") ||
                       has(sample.value, "\"from\": \"") || has(sample.value, "\"to\": \"");
  return is_size && (is_text || has(sample.value, "\"step\""));
}

TEST(Schema, AcceptsWhatTheProgramAccepts) {
  std::set<std::string> causes_met;
  int accepted = 0;
  for (const Sample& sample : samples()) {
    const std::string why = refusal(sample);
    EXPECT_TRUE(why.empty() || !sample.path.empty()) << why;
    if (why.empty()) {
      ++accepted;
      // The program passes over a null under a key that does not apply.
      EXPECT_TRUE(sample.is_valid || (sample.value == "null" &&
                                      has(refusal(sample, {sample.path + "=1"}), "has no effect")))
          << sample.study;
      continue;
    }
    for (const std::string& cause : kCauses) {
      if (!has(why, cause)) continue;
      causes_met.insert(cause);
      EXPECT_TRUE(!sample.is_valid || is_beyond_the_schema(sample, cause)) << why << "\n"
                                                                           << sample.study;
    }
  }
  EXPECT_GT(accepted, 100);
  // A message that is reworded would otherwise drop out of the test unseen.
  EXPECT_GE(causes_met.size(), kCauses.size() * 3 / 4);
}

}  // namespace
}  // namespace lrmsim::schema_test
