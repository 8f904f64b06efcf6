#include <algorithm>
#include <cmath>

#include "tests/support/study_folder.hpp"

namespace lrmsim::test::fit_command_test {
namespace {

using testing::HasSubstr;
using testing::Not;

class FitCommand : public StudyFolder {
 protected:
  FitCommand() {
    std::filesystem::copy(source_path("configs"), path("configs"),
                          std::filesystem::copy_options::recursive);
  }

  const std::string planar_ =
      "fit configs/fits/tlc-planar-cai2017.yaml --data configs/data/tlc_planar_cai2017.csv --set "
      "trials=2 --out chip";
};

TEST_F(FitCommand, RemakesAPresetThatAStudyCanUseAsAFile) {
  EXPECT_THAT(succeeds(planar_), HasSubstr("Simulated cells confirm 98 of 98 rows"));
  EXPECT_EQ(read("chip/device.yaml"), read("configs/presets/tlc-planar-cai2017.yaml"));
  refuses(planar_, "add --overwrite");

  const std::string rest =
      ", pe_cycles: 2000, erase: {sigma_v: 0.4}}\ntrials: 2\nscheme: {kind: threshold}\nworkload: "
      "{kind: storage, age: 30 d}";
  write("file.yaml", "device: {file: chip/device.yaml" + rest);
  write("preset.yaml", "device: {preset: tlc-planar-cai2017" + rest);
  succeeds("run file.yaml --out file");
  succeeds("run preset.yaml --out preset");
  expect_same_tables("file", "preset");
  refuses("run file.yaml --set device.preset=ideal", "no device.file");
  write("chip/device.yaml", "device:\n  erase: {sigma: 1}");
  refuses("run file.yaml", "device.yaml:2: device.erase.sigma: unknown key");
  // The run has its own copy.
  succeeds("run file/config.yaml --out again");
  expect_same_tables("again", "preset");
}

TEST_F(FitCommand, LaysATableInOtherUnitsOverAPresetsStates) {
  write("own.yaml",
        "name: <b>&\ntrials: 1\ndevice: {preset: tlc-planar-cai2017}\nscheme: {kind: "
        "threshold}\nworkload: {kind: storage}");
  EXPECT_THAT(succeeds("fit own.yaml --data configs/data/tlc_retention_means.csv --out own"),
              HasSubstr("The table is not in volts"));
  EXPECT_THAT(read("own/device.yaml"), HasSubstr("activation_ev: 1.1  # borrowed from JESD218B"));
  EXPECT_THAT(
      read("own/report.html"),
      testing::AllOf(HasSubstr("not in volts"), HasSubstr("&lt;b>&amp;"), Not(HasSubstr("<b>"))));
}

TEST_F(FitCommand, PredictsElevenMonthsOfThe3DChipFromOne) {
  succeeds(
      "fit configs/fits/tlc-3d-li2021.yaml --data configs/data/tlc_3d_li2021.csv --out chip "
      "--hold-out 'workload.age>28 d' --set trials=4");
  std::vector<double> misses;
  for (const Row& row : read_rows(path("chip/fit.csv"))) {
    if (row.at("held_out") != "true" || !row.at("metric").starts_with("threshold")) continue;
    misses.push_back(
        std::exp(std::abs(std::log(std::stod(row.at("predicted")) / std::stod(row.at("value"))))));
  }
  ASSERT_EQ(misses.size(), 70);
  std::ranges::sort(misses);
  EXPECT_LT(misses[35], 1.25);
  EXPECT_LT(misses.back(), 2);
}

}  // namespace
}  // namespace lrmsim::test::fit_command_test
