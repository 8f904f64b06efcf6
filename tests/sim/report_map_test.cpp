#include <algorithm>
#include <random>

#include "tests/sim/report_fixture.hpp"

namespace lrmsim::test::report_test {
namespace {

struct Entrant {
  std::string name;
  std::string status;
  int low, high;

  bool is_out() const { return status == "never_met" || status == "does_not_fit"; }
};

/// How the outcome of a tile begins, where less is better.
std::string outcome_by_brute_force(const std::vector<Entrant>& all) {
  bool any_sound = false;
  for (const Entrant& one : all) {
    if (one.status != "ok") continue;
    any_sound = true;
    int left = 0;
    int sound = 0;
    int worse = 0;
    for (const Entrant& other : all) {
      if (&other == &one || other.is_out()) continue;
      ++left;
      sound += other.status == "ok" ? 1 : 0;
      worse += other.low > one.high ? 1 : 0;
    }
    if (left == 0) return one.name + " wins, alone";
    if (worse == left && sound > 0) return one.name + " wins, ";
  }
  return any_sound ? "cannot tell" : "no winner";
}

TEST_F(ReportPage, MapsTheWinnersThatBruteForceFinds) {
  const std::vector<std::string> statuses{"ok",        "ok",           "ok",        "ok",
                                          "never_met", "does_not_fit", "unreliable"};
  std::mt19937 random(22);
  std::string text = "point,case,x,y,z," + kColumns;
  std::vector<std::string> expected;
  std::string outcomes = "point,status,trials,stop_reason,note\n";
  int point = 0;
  for (int place = 0; place < 9 * 8 * 3; ++place) {
    const int x = place / 24;
    const int y = place / 3 % 8;
    const int z = place % 3;
    std::vector<Entrant> all;
    for (const char* name : {"ripple", "<img src=x>", "tally"}) {
      const int low = 1 + static_cast<int>(random() % 12);
      const Entrant& one =
          all.emplace_back(Entrant{name, statuses[random() % statuses.size()], low, low + 2});
      for (const char* metric : {"misread_rate", "increments_per_erase"}) {
        text += fmt::format("{},{},{},{},{},{},{},{},{},,,{}\n", point, name, x, y, z, metric,
                            low + 1, low, one.high, one.status);
      }
      outcomes +=
          fmt::format("{},{},9,trials,{}\n", point, one.status, point == 3 ? "it wrapped" : "");
      ++point;
    }
    if (z == 1) expected.push_back(fmt::format("{} | {} | {}", x, y, outcome_by_brute_force(all)));
  }
  write_results("a", text);
  // The direction of the search goes before the metric's own.
  sandbox_.write("a/config.yaml",
                 "tune: {minimize: increments_per_erase, subject_to: {erases: {at_most: 9}}}\n");
  sandbox_.write("a/points.csv", outcomes);
  ASSERT_EQ(sandbox_.lrmsim("report a").status, 0);
  const std::string found = probe("a/report.html");
  const std::vector<std::string> tiles = probed_lines(found, "tile: ");
  ASSERT_EQ(tiles.size(), expected.size());
  for (std::size_t i = 0; i < tiles.size(); ++i)
    EXPECT_THAT(tiles[i], testing::StartsWith(expected[i]));
  for (const char* kind : {"tally wins", "alone meets the limits", "cannot tell", "no winner"})
    EXPECT_THAT(tiles, testing::Contains(HasSubstr(kind)));
  EXPECT_THAT(probed_lines(found, "at first: ").at(0), HasSubstr("Increments per erase: who wins"));
  const std::string saved = probed_lines(found, "saved: ").at(0);
  for (const char* words : {"erases at most 9", "z 1", "No setting of a rival", "it wrapped"})
    EXPECT_THAT(saved, HasSubstr(words));
}

}  // namespace
}  // namespace lrmsim::test::report_test
