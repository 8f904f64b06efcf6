#include <fmt/format.h>

#include <filesystem>
#include <random>

#include "sim/config/study.hpp"
#include "tests/fuzz/targets.hpp"
#include "tests/support/input.hpp"
#include "tests/support/program.hpp"

namespace lrmsim::test::study_config_test {
namespace {

using Texts = std::vector<std::string>;

const std::string kRanks =
    "scheme: {kind: lrm, n: 64, margin_v: 0.15}\nworkload: {kind: storage, cells: 640}\n";
const std::string kLevels =
    "scheme: {kind: threshold, verify_v: [3]}\nworkload: {kind: storage, cells: 64}\n";

Texts labels(const Study& study) {
  Texts rows;
  for (const auto& entry : study.points)
    rows.push_back(fmt::format("{}", fmt::join(entry.labels, "|")));
  return rows;
}

/// Also checks that the filled configuration gives the same study.
Study load(const std::string& yaml, const Texts& overrides = {}) {
  Study study = parse_study(yaml, "s.yaml", overrides);
  const Study again = parse_study(study.filled_yaml, "config.yaml", {});
  EXPECT_EQ(again.fingerprint, study.fingerprint) << study.filled_yaml;
  EXPECT_EQ(labels(again), labels(study));
  EXPECT_EQ(again.filled_yaml, study.filled_yaml);
  return study;
}

Texts swept(const std::string& sweep, const Texts& overrides = {}) {
  return labels(load(kRanks + "sweep: {" + sweep + "}", overrides));
}

testing::AssertionResult refused(const std::string& sweep,
                                 std::initializer_list<std::string_view> parts,
                                 const Texts& overrides = {}) {
  return refuses([&] { parse_study(kRanks + "sweep: {" + sweep + "}", "s.yaml", overrides); },
                 parts);
}

TEST(Sweep, TheLastKeyVariesFastest) {
  const Study study = load(kRanks + "seed: 9\nsweep: {seed: [1e1, 020], trials: [3, 4, 5]}");
  EXPECT_EQ(study.swept_keys, (Texts{"seed", "trials"}));
  EXPECT_EQ(labels(study), (Texts{"10|3", "10|4", "10|5", "20|3", "20|4", "20|5"}));
  EXPECT_EQ(study.points[4].point.seed, 20);
  EXPECT_EQ(study.points[4].point.trials, 4);
  EXPECT_EQ(labels(load(kRanks)), Texts{""});
}

TEST(Sweep, LabelsAreCanonical) {
  EXPECT_EQ(swept("workload: {age: [60min, 0.5 d]}, device.preset: [IDEAL], scheme.margin_v: 2e-1"),
            (Texts{"1 h|ideal|0.2", "12 h|ideal|0.2"}));
  EXPECT_EQ(labels(load(kLevels + "sweep: {scheme.read_v: [Optimal, [2.50]]}")),
            (Texts{"optimal", "[2.5]"}));
}

TEST(Sweep, RangesGiveTidyValues) {
  EXPECT_EQ(swept("scheme.margin_v: {from: 0.1, to: 0.3, step: 0.1}"),
            (Texts{"0.1", "0.2", "0.3"}));
  EXPECT_EQ(swept("device.temperature_c: {from: 0.3, to: -0.35, step: 0.3}"),
            (Texts{"0.3", "0", "-0.3"}));
  EXPECT_EQ(swept("device.temperature_c: {from: -0.1, to: 0.2, points: 4}"),
            (Texts{"-0.1", "0", "0.1", "0.2"}));
  EXPECT_EQ(swept("device.pe_cycles: {from: 10, to: 1e3, points: 5, scale: Log}"),
            (Texts{"10", "31.6228", "100", "316.228", "1000"}));
  EXPECT_EQ(swept("trials: {from: 10, to: 1e3, points: 5, scale: log}"),
            (Texts{"10", "32", "100", "316", "1000"}));
  EXPECT_EQ(swept("seed: {from: 18446744073709551613, to: 18446744073709551615, step: 2}"),
            (Texts{"18446744073709551613", "18446744073709551615"}));
  EXPECT_EQ(swept("workload.age: {from: 30 min, to: 1.5 h, step: 1800 s}"),
            (Texts{"30 min", "1 h", "90 min"}));
  // The square root of 10 is 3.1623 h, or 189.7 min.
  EXPECT_EQ(swept("workload.age: {from: 1 h, to: 100 h, points: 5, scale: log}"),
            (Texts{"1 h", "190 min", "10 h", "1897 min", "100 h"}));
}

TEST(Sweep, RefusesBrokenRanges) {
  EXPECT_TRUE(refused("seed: {from: 1, to: 3}", {"s.yaml:3: seed", "step or points"}));
  EXPECT_TRUE(refused("seed: {from: 1, to: 3, stpe: 1}", {"did you mean step?"}));
  EXPECT_TRUE(refused("seed: {from: 1, to: 3, step: 0}", {"seed.step", "above 0"}));
  EXPECT_TRUE(refused("seed: {from: 1, to: 3, step: 5}", {"seed.step", "longer"}));
  EXPECT_TRUE(refused("seed: {from: 1, to: 3, step: 1, scale: log}", {"takes points"}));
  EXPECT_TRUE(refused("seed: {from: 0, to: 3, points: 2, scale: log}", {"above 0"}));
  EXPECT_TRUE(refused("seed: {from: 1, to: 3, points: 1}", {"2 or more"}));
  EXPECT_TRUE(refused("seed: {from: 1, to: 3, points: 9}", {"round to the same"}));
  EXPECT_TRUE(refused("workload.age: {from: 1, to: 3 h, points: 2}", {"age.from", "unit"}));
  EXPECT_TRUE(refused("device.preset: {from: 1, to: 3, step: 1}", {"give a list"}));
}

TEST(Sweep, KeysVaryTogether) {
  EXPECT_EQ(
      swept("together: {seed: [1, 2], trials: {from: 5, to: 6, step: 1}}, scheme.n: [16, 64]"),
      (Texts{"1|5|16", "1|5|64", "2|6|16", "2|6|64"}));
  EXPECT_EQ(swept("together: [{seed: [1, 2], trials: [5, 5]}, {scheme.n: [16, 64]}]").size(), 4);
  EXPECT_TRUE(refused("together: {seed: [1, 2], trials: [5]}", {"trials", "seed has 2"}));
}

TEST(Sweep, APointThatIgnoresAKeyRunsOnce) {
  const std::string cases =
      "cases: {a: {}, b: {scheme: {kind: threshold, verify_v: [3]}, trials: 7}}";
  EXPECT_EQ(swept("scheme.margin_v: [0.1, 0.2], " + cases), (Texts{"0.1|a", "|b", "0.2|a"}));
  EXPECT_EQ(load(kRanks + "sweep: {" + cases + "}").points[1].point.trials, 7);
  EXPECT_EQ(swept("device.telegraph.model: [none, laplace], device.telegraph.scale_v: [0.1, 0.2]"),
            (Texts{"none|", "laplace|0.1", "laplace|0.2"}));
}

TEST(Sweep, RefusesWhatHasNoEffect) {
  EXPECT_TRUE(refused("scheme.kind: [threshold], scheme.verify_v: [[3]]",
                      {"s.yaml:1: scheme.n", "needs scheme.kind: lrm"}));
  EXPECT_TRUE(refused("scheme.read_v: [optimal]",
                      {"s.yaml:3: scheme.read_v", "needs", "scheme.kind: threshold"}));
  EXPECT_TRUE(
      refused("cases: {a: {}, b: {scheme: {kind: rm, n: 4, s: 1}}}", {"scheme.s", "needs"}));
  EXPECT_TRUE(
      refused("cases: {a: {scheme.n: 16}, b: {scheme.n: 25}}", {":1: scheme.n", "every case"}));
  EXPECT_TRUE(refused("cases: {a: {}, b: {seed: 5, trials: 3}}, seed: [1, 2]",
                      {"seed", "sweep over this key"}));
  EXPECT_TRUE(
      refused("cases: {a: {}, b: {scheme.n: 64}}", {"cases.b", "same points as the case 'a'"}));
  EXPECT_TRUE(refused("seed: [100, 1e2]", {"seed", "'100' is swept twice"}));
  EXPECT_TRUE(refused("seed: [1], together: {seed: [2]}", {"swept already"}));
  EXPECT_TRUE(refused("seed: []", {"nothing to sweep"}));
}

TEST(Sweep, RefusesOtherSlips) {
  EXPECT_TRUE(refused("pe_cycles: [1]", {"s.yaml:3", "did you mean device.pe_cycles?"}));
  EXPECT_TRUE(refused("case: {a: {}}", {"did you mean cases?"}));
  EXPECT_TRUE(refused("name: [a, b]", {"cannot vary"}));
  EXPECT_TRUE(refused("scheme: [{kind: rm, n: 4}]", {"cases"}));
  EXPECT_TRUE(refused("device.erase.mean_v: [1, 9]",
                      {"device.program.max_v", "point with device.erase.mean_v 9"}));
  EXPECT_TRUE(refuses([] { load(kRanks + "seed: x\nsweep: {seed: [1]}"); }, {"s.yaml:3: seed"}));
  EXPECT_TRUE(refuses([] { load(""); }, {"s.yaml:1", "required"}));
}

TEST(Sweep, RefusesStudiesPastTheLimits) {
  EXPECT_TRUE(refused("seed: {from: 1, to: 1e18, step: 1}", {"limit of 100000 points"}));
  EXPECT_TRUE(
      refused("scheme.margin_v: {from: 1, to: 2, step: 1e-300}", {"limit of 100000 points"}));
  EXPECT_TRUE(refused("seed: {from: 1, to: 1000, step: 1}, trials: {from: 1, to: 101, step: 1}",
                      {"101000 points"}));
  std::string cases;
  for (int i = 0; i <= 1000; ++i) cases += fmt::format("c{0}: {{seed: {0}}}, ", i);
  EXPECT_TRUE(refused("cases: {" + cases + "}", {"1000 cases"}));
  EXPECT_TRUE(refused("", {"scheme.n", "out of range"}, {"scheme.n=1e12"}));
  EXPECT_TRUE(
      refuses([] { load(kLevels, {"workload.cells=1e15"}); }, {"workload.cells", "out of range"}));
}

TEST(Overrides, BeatTheFileAndPinSweptKeys) {
  EXPECT_EQ(load(kRanks + "seed: 2", {"seed=3", "seed=4"}).points[0].point.seed, 4);
  EXPECT_EQ(load(kRanks, {"scheme={kind: rm, n: 4}", "scheme.n=5"}).fingerprint,
            load("scheme: {kind: rm, n: 5}\nworkload: {kind: storage, cells: 640}").fingerprint);
  EXPECT_EQ(swept("seed: [1, 2], trials: [3, 4]", {"seed=7"}), (Texts{"7|3", "7|4"}));
  EXPECT_EQ(swept("device.pe_cycles: [1, 2]", {"device={pe_cycles: 5}"}), Texts{"5"});
  EXPECT_EQ(load(kRanks + "sweep: {cases: {a: {trials: 9, seed: 5}, b: {}}}", {"trials=2"})
                .points[0]
                .point.trials,
            2);
}

TEST(Overrides, ChangeTheSweep) {
  EXPECT_EQ(swept("seed: [1, 2], trials: [3]", {"sweep.seed=[8]", "sweep.scheme.n=[16]"}),
            Texts{"8|3|16"});
  EXPECT_EQ(swept("device.pe_cycles: {from: 1, to: 9, step: 1}", {"sweep.device.pe_cycles.to=2"}),
            (Texts{"1", "2"}));
  EXPECT_EQ(swept("seed: [1, 2]", {"sweep={}"}), Texts{""});
  EXPECT_EQ(
      load(kRanks + "sweep: {cases: {v1.0: {}}}", {"sweep.cases.v1.0.seed=6"}).points[0].point.seed,
      6);
}

TEST(Overrides, AreNeverIgnored) {
  EXPECT_TRUE(refused("", {"--set device.pe_cycle", "device.pe_cycles?"}, {"device.pe_cycle=1"}));
  EXPECT_TRUE(refused("", {"--set scheme.read_v", "needs"}, {"scheme.read_v=optimal"}));
  EXPECT_TRUE(refused("", {"KEY=VALUE"}, {"trials"}));
  EXPECT_TRUE(refused("", {"--set trials", "no value"}, {"trials="}));
  EXPECT_TRUE(refused("", {"--set scheme.margin_v", "decimal point"}, {"scheme.margin_v=0,2"}));
  EXPECT_TRUE(
      refused("together: {seed: [1, 2], trials: [3, 4]}", {"--set seed", "together"}, {"seed=1"}));
  EXPECT_TRUE(refused("", {"both set and swept"}, {"seed=1", "sweep.seed=[2, 3]"}));
  EXPECT_TRUE(refused("cases: {a: {seed: 5}, b: {}}", {"once --set"}, {"seed=1"}));
}

TEST(FilledConfig, HoldsTheDefaults) {
  const std::string plain = load(kRanks + "name: 'a: \"b\" #c'").filled_yaml;
  EXPECT_NE(plain.find("\n    mean_v: 1.4\n"), std::string::npos) << plain;
  EXPECT_EQ(load(plain).name, "a: \"b\" #c");
  const std::string cases =
      load(kRanks + "sweep: {cases: {a: {}, b: {device.preset: ideal}}}").filled_yaml;
  EXPECT_NE(cases.find("device.erase.mean_v: 1.4\n"), std::string::npos) << cases;
  EXPECT_NE(cases.find("device.erase.mean_v: 0\n"), std::string::npos) << cases;
  const std::string grid =
      load(kRanks + "sweep: {device.preset: [ideal, mlc-pan2011]}").filled_yaml;
  EXPECT_NE(grid.find("# mean_v"), std::string::npos) << grid;
}

TEST(FilledConfig, HoldsListsOfMaps) {
  const std::string phases =
      kLevels + "workload.phases: [{duration: 60 min}, {duration: 1 d, temperature_c: 55}]\n";
  const std::string lists =
      kLevels + "sweep: {workload.phases: [[{duration: 1 h}], [{duration: 2 h}]]}";
  const Texts first{"workload.phases.0.duration=3 h"};
  EXPECT_EQ(labels(load(phases + "sweep: {workload.phases.1.duration: [1 h, 2 h]}")),
            (Texts{"1 h", "2 h"}));
  EXPECT_EQ(load(lists).points.size(), 2);
  EXPECT_NE(load(phases, first).fingerprint, load(phases).fingerprint);
  EXPECT_TRUE(refuses([&] { load(lists, first); }, {"its list is swept"}));
  EXPECT_TRUE(
      refuses([&] { load(phases, {"workload.phases.2.duration=1 h"}); }, {"counted from 0"}));
}

TEST(FilledConfig, GivesTheSameStudyForRandomSweeps) {
  const Texts entries{"device.preset: [ideal, mlc-pan2011]",
                      "device.retention.model: [none, detrapping]",
                      "device.retention.ks: [0.1, 0.2]",
                      "scheme.margin_v: {from: 0.1, to: 0.2, points: 2}",
                      "stop.errors: [10, 20]",
                      "together: {scheme.t: [2, 3], trials: [40, 50]}",
                      "cases: {a: {}, b: {scheme: {kind: threshold, verify_v: [3]}}, c: {device: "
                      "{pe_cycles: 5}, seed: 2}}"};
  std::mt19937 random(1);
  for (int i = 0; i < 40; ++i) {
    Texts chosen;
    std::copy_if(entries.begin(), entries.end(), std::back_inserter(chosen),
                 [&](auto&) { return random() % 2 == 0; });
    std::shuffle(chosen.begin(), chosen.end(), random);
    Texts rows = swept(fmt::format("{}", fmt::join(chosen, ", ")));
    std::sort(rows.begin(), rows.end());
    EXPECT_EQ(std::adjacent_find(rows.begin(), rows.end()), rows.end());
  }
}

TEST(Fingerprint, FollowsTheSettingsAndNotTheSpelling) {
  const auto print = [](const std::string& more) { return load(kRanks + more).fingerprint; };
  EXPECT_EQ(print(""),
            print("name: x\ntrials: 7\nseed: 01\ndevice: {preset: MLC-pan2011, pe_cycles: 0.0}"));
  EXPECT_EQ(print("sweep: {seed: [1, 2]}"), print("sweep: {seed: {from: 1, to: 2, step: 1}}"));
  EXPECT_NE(print(""), print("seed: 2"));
  EXPECT_NE(print(""), print("device: {read: {noise_v: 0.0123}}"));
  EXPECT_NE(print("sweep: {seed: [1, 2]}"), print("sweep: {seed: [2, 1]}"));
  EXPECT_NE(print("sweep: {trials: [5]}"), print("sweep: {trials: [6]}"));
  EXPECT_NE(print("sweep: {cases: {a: {}, b: {trials: 5}}}"),
            print("sweep: {cases: {a: {}, b: {trials: 6}}}"));
}

TEST(InputTables, AreCopiedAndCountInTheFingerprint) {
  const Sandbox box;
  const std::string table = "pe_cycles,age,low,high\n0,1 s,1,4\n0,1 y,1,3.";
  box.write("a/t.csv", table + "9\n");
  box.write("b/t.csv", table + "8\n");
  box.write("in/s.yaml",
            kLevels +
                "device.retention: {model: table, volts_per_unit: 1, extrapolate: true}\n"
                "sweep: {device.retention.file: [../a/t.csv, ../b/t.csv]}");
  const Study study = load_study(box.path("in/s.yaml"), {});
  ASSERT_EQ(study.input_files.size(), 2);
  box.write("out/config.yaml", study.filled_yaml);
  for (const auto& [path, bytes] : study.input_files) box.write("out/" + path, bytes);

  box.write("b/t.csv", table + "7\n");
  EXPECT_NE(load_study(box.path("in/s.yaml"), {}).fingerprint, study.fingerprint);
  std::filesystem::remove_all(box.path("b"));
  EXPECT_TRUE(refuses([&] { load_study(box.path("in/s.yaml"), {}); },
                      {"s.yaml:4: device.retention.file", "b/t.csv"}));

  const Study moved = load_study(box.path("out/config.yaml"), {});
  EXPECT_EQ(moved.fingerprint, study.fingerprint);
  EXPECT_EQ(moved.input_files, study.input_files);
  EXPECT_EQ(labels(moved), (Texts{"../a/t.csv", "../b/t.csv"}));
  EXPECT_TRUE(refuses([] { load(kRanks + "files: {t.csv: u.csv}"); }, {"files.t.csv", "no key"}));
}

TEST(FuzzSeeds, AreAcceptedOrRefusedAsTheirNamesSay) {
  for (const auto& [reader, target] : {std::pair{"config", &fuzz_config},
                                       {"csv", &fuzz_csv},
                                       {"duration", &fuzz_duration},
                                       {"trace", &fuzz_trace}}) {
    for (const auto& seed :
         std::filesystem::directory_iterator(source_path("tests/fuzz/seeds") / reader)) {
      const bool is_bad = seed.path().filename().string().starts_with("bad_");
      EXPECT_EQ(target(read_text(seed.path())), !is_bad) << seed.path();
    }
  }
}

}  // namespace
}  // namespace lrmsim::test::study_config_test
