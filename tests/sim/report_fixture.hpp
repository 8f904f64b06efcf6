#pragma once

#include <fmt/core.h>
#include <gmock/gmock.h>
#include <unistd.h>

#include <sstream>

#include "tests/support/program.hpp"

namespace lrmsim::test::report_test {

using testing::HasSubstr;
using testing::Not;

inline const std::string kColumns = "metric,value,ci_low,ci_high,events,samples,status\n";

class Report : public testing::Test {
 protected:
  void write_results(const std::string& folder, const std::string& text) const {
    std::filesystem::create_directory(sandbox_.path(folder));
    sandbox_.write(folder + "/results.csv", text);
  }

  Sandbox sandbox_;
};

class ReportPage : public Report {
 protected:
  void SetUp() override {
    // The headless shell starts in half the time.
    browser_ = sandbox_.shell("command -v chromium-headless-shell || command -v chromium").out;
    if (browser_.empty()) GTEST_SKIP() << "needs chromium on PATH";
    browser_.pop_back();
  }

  /// Opens a page in Chromium, and gives what report_probe.js found there.
  std::string probe(const std::string& file, const std::string& anchor = "") const {
    std::string page = sandbox_.read(file);
    page.insert(page.find("<body>"),
                "<script>" + read_text(source_path("tests/sim/report_probe.js")) + "</script>");
    sandbox_.write("probed.html", page);
    const Outcome outcome = sandbox_.shell(
        fmt::format("timeout 300 '{}' --headless --disable-gpu --disable-quic --no-first-run "
                    "--disable-background-networking --disable-component-update --disable-sync {} "
                    "--user-data-dir=\"$(mktemp -d -p \"$PWD\")\" --virtual-time-budget=60000 "
                    "--dump-dom \"file://$PWD/probed.html{}\"",
                    browser_, geteuid() == 0 ? "--no-sandbox" : "", anchor));
    EXPECT_THAT(outcome.out, HasSubstr("\nfaults: none\n")) << outcome.err;
    return outcome.out;
  }

 private:
  std::string browser_;
};

/// The lines of a probe that start with `start`, without it.
inline std::vector<std::string> probed_lines(const std::string& found, const std::string& start) {
  std::vector<std::string> lines;
  std::istringstream stream(found);
  for (std::string line; std::getline(stream, line);) {
    if (line.starts_with(start)) lines.push_back(line.substr(start.size()));
  }
  return lines;
}

}  // namespace lrmsim::test::report_test
