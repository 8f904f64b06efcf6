#include <set>
#include <sstream>

#include "tests/support/study_folder.hpp"

namespace lrmsim::written_files_test {
namespace {

namespace fs = std::filesystem;
using WrittenFiles = test::StudyFolder;

std::string text_between(const std::string& line, char open, char close) {
  const std::size_t start = line.find(open) + 1;
  return line.substr(start, line.find(close, start) - start);
}

// A power cut keeps what was synced: a file's bytes, and each name in the folder that holds it.
TEST_F(WrittenFiles, OutlastAPowerCut) {
  if (shell("strace true").status != 0) GTEST_SKIP() << "strace is missing, or not allowed";
  const test::Outcome outcome = shell(
      "ASAN_OPTIONS=${ASAN_OPTIONS:-}:detect_leaks=0 strace -f -y -o calls "
      "-e 'trace=/^(rename|mkdir|f(data)?sync)' "
      "lrmsim run storage.yaml --set trials=2 --threads 1 --out new/deep/run");
  ASSERT_EQ(outcome.status, 0) << outcome.err;

  const fs::path top = fs::canonical(path());
  std::set<fs::path> synced;
  std::set<fs::path> with_new_names;
  std::set<std::string> named;
  std::istringstream calls(read("calls"));
  for (std::string call; std::getline(calls, call);) {
    if (call.find("sync(") != std::string::npos) {
      synced.insert(text_between(call, '<', '>'));
      with_new_names.erase(text_between(call, '<', '>'));
    } else if (call.find('"') != std::string::npos) {
      const fs::path name = top / text_between(call, '"', '"');
      EXPECT_TRUE(fs::is_directory(name) || synced.erase(name) == 1) << call;
      with_new_names.insert(name.parent_path());
      named.insert(name.stem());
    }
  }
  EXPECT_THAT(named, testing::IsSupersetOf({"new", "deep", "run", "results.csv", "report.html"}));
  EXPECT_THAT(with_new_names, testing::IsEmpty());
}

TEST_F(WrittenFiles, AReportCarriesTheNoticeOfChartJs) {
  succeeds("run storage.yaml --set trials=2 --out run");
  const std::string report = read("run/report.html");
  for (const char* const part : {"Chart.js Contributors\nCopyright", "Permission is hereby granted",
                                 "this permission notice shall be", "THE SOFTWARE IS PROVIDED"}) {
    EXPECT_TRUE(report.find(part) != std::string::npos) << part;
  }
}

}  // namespace
}  // namespace lrmsim::written_files_test
