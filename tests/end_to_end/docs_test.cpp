// Runs what the manual shows. Each page gets an empty folder with a copy of configs/. A ```sh block
// must succeed there, and a ```text block right after it is what it prints, with a line of `...`
// for any number of lines left out. A ```bash block is not run.

#include <gmock/gmock.h>

#include <algorithm>
#include <optional>
#include <span>
#include <sstream>

#include "tests/support/program.hpp"

namespace lrmsim::docs_test {
namespace {

namespace fs = std::filesystem;
using Lines = std::vector<std::string>;

Lines lines_of(const std::string& text) {
  Lines lines;
  std::istringstream in(text);
  for (std::string line; std::getline(in, line);) {
    lines.push_back(line.substr(0, line.find_last_not_of(' ') + 1));
  }
  return lines;
}

bool shows(std::span<const std::string> shown, std::span<const std::string> printed) {
  for (; !shown.empty() && shown[0] != "..."; shown = shown.subspan(1)) {
    if (printed.empty() || printed[0] != shown[0]) return false;
    printed = printed.subspan(1);
  }
  if (shown.empty()) return printed.empty();
  for (std::size_t left_out = 0; left_out <= printed.size(); ++left_out) {
    if (shows(shown.subspan(1), printed.subspan(left_out))) return true;
  }
  return false;
}

struct Example {
  std::size_t line = 0;
  std::string commands;
  std::optional<Lines> output;
};

std::vector<Example> examples_in(const std::string& page) {
  const Lines lines = lines_of(page);
  std::vector<Example> examples;
  bool follows_commands = false;
  for (auto line = lines.begin(); line != lines.end(); ++line) {
    if (!line->starts_with("```")) {
      follows_commands &= line->empty();
      continue;
    }
    const auto end = std::find(line + 1, lines.end(), "```");
    if (end == lines.end()) throw std::runtime_error("a block is not closed");
    if (*line == "```text" && follows_commands) examples.back().output = Lines(line + 1, end);
    follows_commands = *line == "```sh";
    if (follows_commands) {
      Example& example = examples.emplace_back();
      example.line = static_cast<std::size_t>(line - lines.begin()) + 1;
      std::for_each(line + 1, end, [&](const auto& text) { example.commands += text + "\n"; });
    }
    line = end;
  }
  return examples;
}

std::vector<std::string> pages() {
  std::vector<std::string> found;
  for (const fs::path folder : {"", "docs"}) {
    for (const auto& entry : fs::directory_iterator(test::source_path(folder))) {
      if (entry.path().extension() == ".md") found.push_back(folder / entry.path().filename());
    }
  }
  std::sort(found.begin(), found.end());
  return found;
}

class Page : public testing::TestWithParam<std::string> {
 protected:
  const fs::path file_ = test::source_path(GetParam());
  const std::string text_ = test::read_text(file_);
};

TEST_P(Page, ShowsWhatItsCommandsPrint) {
  const test::Sandbox box;
  fs::copy(test::source_path("configs"), box.path("configs"), fs::copy_options::recursive);
  for (const Example& example : examples_in(text_)) {
    SCOPED_TRACE(GetParam() + ":" + std::to_string(example.line) + "\n" + example.commands);
    const test::Outcome outcome = box.shell("set -e\n" + example.commands);
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    if (example.output) {
      EXPECT_TRUE(shows(*example.output, lines_of(outcome.out))) << "It prints:\n" << outcome.out;
    }
  }
}

TEST_P(Page, LinksToFilesThatExist) {
  for (std::size_t at = 0; (at = text_.find("](", at)) != std::string::npos; at += 2) {
    const std::string target = text_.substr(at + 2, text_.find_first_of("#)", at) - at - 2);
    if (target.find("://") != std::string::npos) continue;
    EXPECT_TRUE(fs::exists(file_.parent_path() / target)) << target;
  }
}

INSTANTIATE_TEST_SUITE_P(Docs, Page, testing::ValuesIn(pages()), [](const auto& page) {
  std::string name = fs::path(page.param).stem();
  std::replace(name.begin(), name.end(), '-', '_');
  return name;
});

TEST(Docs, OutputBelongsToTheCommandsRightBeforeIt) {
  const auto examples = examples_in(
      "```sh\na\nb\n```\n\n```text\nc\n```\n```bash\nd\n```\n```sh\ne\n```\nf\n```text\ng\n```\n");
  ASSERT_EQ(examples.size(), 2);
  EXPECT_EQ(examples[0].commands, "a\nb\n");
  EXPECT_EQ(examples[0].output, Lines{"c"});
  EXPECT_FALSE(examples[1].output);
}

TEST(Docs, OnlyDotsStandForLinesLeftOut) {
  const Lines printed{"a", "b", "a", "c"};
  EXPECT_TRUE(shows(Lines{"...", "a", "c"}, printed));
  EXPECT_TRUE(shows(Lines{"a", "...", "b", "..."}, printed));
  EXPECT_FALSE(shows(Lines{"a", "b", "a"}, printed));
  EXPECT_FALSE(shows(Lines{"...", "c", "...", "b"}, printed));
}

}  // namespace
}  // namespace lrmsim::docs_test
