#include <gmock/gmock.h>

#include "sim/config/study.hpp"
#include "tests/support/program.hpp"
#include "tests/support/simulation.hpp"

namespace lrmsim::test::warnings_test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

const std::string kStored =
    "trials: 2\nscheme: {kind: threshold, verify_v: [2.85, 3.55, 4.25], read_v: [2.9, 3.6, 4.3]}\n"
    "workload: {kind: storage, cells: 4096}\n";
const std::string kCounted =
    "trials: 3\ndevice: {program: {step_v: 0.05}, read: {noise_v: 0.05}}\n"
    "scheme: {kind: lrm, n: 16}\nworkload: {kind: counter, increments: 200}\n";

std::vector<std::string> warnings(const std::string& yaml,
                                  const std::vector<std::string>& overrides = {}) {
  return parse_study(yaml, "study.yaml", overrides).warnings;
}

/// The figures that the cells and the controller decide.
std::vector<double> figures(const std::string& yaml, const std::vector<std::string>& overrides) {
  const Simulation simulation(yaml, overrides);
  std::vector<double> all;
  for (const char* name : {"raw_bit_error_rate", "pulses_per_cell", "misread_rate",
                           "pulses_per_increment", "sensings_per_increment"}) {
    for (const Metric& metric : simulation.findings().metrics) {
      if (metric.name == name && metric.estimate) all.push_back(metric.estimate->value);
    }
  }
  return all;
}

struct IdleCase {
  const std::string& study;
  std::vector<std::string> context;
  std::string setting;
  std::string cure;  ///< The warning names its key.
};

// Each warning is held to the simulator: the setting changes no figure, and after the cure it does.
TEST(Warnings, NameASettingWithoutEffectAndACureThatGivesItOne) {
  const std::string worn = "device.pe_cycles=10000";
  const std::string aged = "workload.age=1 y";
  const std::string unread = "workload.reads_per_increment=0";
  const std::string disturb = "device.read_disturb.model=tunnelling";
  const std::string retention = "device.retention.model=detrapping";
  const std::vector<IdleCase> cases{
      {kStored, {}, aged, worn},
      {kStored, {}, disturb, "workload.reads=1e8"},
      {kStored, {}, "workload.reads=1e8", disturb},
      {kStored, {"device.preset=ideal", "device.erase.sigma_v=1", worn}, aged, retention},
      {kStored, {worn, aged, "device.retention.model=none"}, "device.temperature_c=85", retention},
      {kStored, {worn}, "device.temperature_c=85", aged},
      {kStored, {worn}, "device.retention.kd=1e-3", aged},
      {kStored, {worn, aged}, "device.arrhenius.activation_ev=0.5", "device.temperature_c=85"},
      {kStored,
       {"workload.word_lines=1"},
       "device.coupling.next_word_line=0.2",
       "workload.word_lines=4"},
      {kStored, {}, "device.telegraph.scale_v=0.001", worn},
      {kCounted, {unread}, "controller.votes=3", "workload.reads_per_increment=1"},
      {kCounted, {unread}, "controller.rereads=3", "workload.reads_per_increment=1"},
      {kCounted, {}, "workload.read_every=30 d", "workload.increments=2000"},
      {kCounted,
       {"workload.increments=10"},
       "controller.scrub_every=1 d",
       "workload.increments=200"},
      {kCounted, {}, "workload.power_loss.every=1 d", "workload.power_loss.clock=wall"},
      {kCounted, {"device.retention.model=none"}, "device.temperature_c=125", retention},
      {kCounted, {}, "stop.errors=1", "trials=200"},
  };
  for (const IdleCase& one : cases) {
    SCOPED_TRACE(one.setting + " with " + one.cure);
    const auto about_it = [&](const std::vector<std::string>& overrides) {
      std::vector<std::string> lines = warnings(one.study, overrides);
      std::erase_if(lines, [&](const std::string& line) {
        const std::size_t start = line.find(' ') + 1;
        return !one.setting.starts_with(line.substr(start, line.find(':') - start));
      });
      return lines;
    };
    std::vector<std::string> without = one.context;
    std::vector<std::string> with = one.context;
    with.push_back(one.setting);
    std::string cure_key = one.cure.substr(0, one.cure.find('='));
    if (cure_key.ends_with(".model")) cure_key.resize(cure_key.rfind('.'));
    EXPECT_THAT(about_it(with), ElementsAre(AllOf(HasSubstr("no effect"), HasSubstr(cure_key))));
    EXPECT_EQ(figures(one.study, with), figures(one.study, without));

    with.push_back(one.cure);
    // The clock is a key of the power loss alone.
    if (!one.cure.starts_with("workload.power_loss")) without.push_back(one.cure);
    EXPECT_THAT(about_it(with), IsEmpty());
    EXPECT_NE(figures(one.study, with), figures(one.study, without));
  }
}

TEST(Warnings, ComeOnceForASweepAndNotForAControl) {
  const std::string swept = kStored + "sweep:\n  workload.age: [1 d, 10 y]\n";
  EXPECT_THAT(warnings(swept + "  seed: [1, 2, 3]"),
              ElementsAre(HasSubstr("study.yaml:5: workload.age: has no effect")));
  EXPECT_THAT(warnings(swept + "  device.pe_cycles: [0, 1000]"), IsEmpty());
  EXPECT_THAT(warnings(kStored + "device: {read_disturb: {model: tunnelling, rate_v: 1e-5}}"),
              ElementsAre(HasSubstr("device.read_disturb: has no effect")));
}

TEST(Warnings, SpareTheShippedStudiesAndTheDefaultsThatARunWritesOut) {
  for (const auto& entry : std::filesystem::directory_iterator(source_path("configs"))) {
    if (entry.path().extension() != ".yaml") continue;
    std::vector<std::string> found = load_study(entry.path(), {}).warnings;
    if (entry.path().stem() == "endurance") {  // The standard asks for more than was measured.
      std::erase_if(found, testing::Matches(HasSubstr("outside the measured range")));
    }
    EXPECT_THAT(found, IsEmpty()) << entry.path();
  }
  const std::vector<std::string> one_line{"workload.word_lines=1"};
  EXPECT_THAT(warnings(parse_study(kStored, "study.yaml", one_line).filled_yaml), IsEmpty());
}

TEST(Warnings, TellOfLevelsCloserThanAPulse) {
  EXPECT_THAT(warnings(kStored, {"device.program.step_v=0.8"}),
              ElementsAre(AllOf(HasSubstr("scheme.verify_v"), HasSubstr("step_v"))));
  EXPECT_THAT(warnings(kStored, {"device.program.step_v=0.7"}), IsEmpty());
}

TEST(LastWordLine, LeftOutTheRateNoLongerDependsOnTheTrialsSize) {
  const std::string study =
      "trials: 60\ndevice: {program: {step_v: 0.05}}\nscheme: {kind: lrm, t: 3, n: 64, margin_v: "
      "0.05}\nworkload: {kind: storage, cells: 1024}";
  const std::string two_lines = "workload.word_lines=2";
  const std::string left_out = "workload.last_word_line=left_out";
  const Simulation small(study, {two_lines});
  const Estimate inner = Simulation(study, {left_out}).estimate("raw_bit_error_rate");
  EXPECT_THAT(small.findings().note, HasSubstr("50% of its words"));
  // Only coupling spoils these unworn cells, and half of them have none.
  EXPECT_TRUE(agree(small.estimate("raw_bit_error_rate"),
                    {inner.value / 2, inner.low / 2, inner.high / 2}));
  const Simulation mended(study, {two_lines, left_out});
  EXPECT_TRUE(agree(mended.estimate("raw_bit_error_rate"), inner));
  EXPECT_EQ(mended.findings().note, "");
  EXPECT_EQ(Simulation(study, {"trials=2"}).findings().note, "");
}

TEST(Warnings, ACounterThatLeavesTheMeasuredRangeInMidRunGetsANote) {
  const auto note = [](const std::string& measured) {
    return test::Simulation(
               "trials: 1\ndevice: {preset: ideal, pe_cycles: 10, wear: {model: cycles}, measured: "
               "{" +
               measured +
               "}}\nscheme: {kind: tally, n: 32, levels: 2, base_cells: 8}\n"
               "workload: {kind: counter, increments: 500, interval: 1 d}")
        .findings()
        .note;
  };
  // It erases once in 25 increments.
  EXPECT_THAT(note("most_cycles: 20"), testing::HasSubstr("30 cycles is outside"));
  EXPECT_THAT(note("most_age: 10 d"), testing::HasSubstr("24 days"));
  EXPECT_EQ(note("most_cycles: 30, most_age: 25 d"), "");
}

}  // namespace
}  // namespace lrmsim::test::warnings_test
