// Files as other programs write them. PyYAML and pandas write theirs here; R's and MATLAB's are
// typed in.
#include <gmock/gmock.h>

#include "core/text/csv.hpp"
#include "core/text/nearest_name.hpp"
#include "models/tables/retention_table.hpp"
#include "sim/config/study.hpp"
#include "sim/workloads/counter/operation_trace.hpp"
#include "tests/support/input.hpp"
#include "tests/support/program.hpp"

namespace lrmsim::test::ordinary_files_test {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::HasSubstr;
using Texts = std::vector<std::string>;

/// The files that `script` writes into the folder `out`. Debian's packages serve Debian's Python.
Texts written_by_python(const std::string& script) {
  const Sandbox box;
  box.write("write.py", script);
  const Outcome outcome = box.shell("mkdir out && cd out && /usr/bin/python3 ../write.py");
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  Texts files;
  for (const auto& entry : std::filesystem::directory_iterator(box.path("out"))) {
    files.push_back(read_text(entry));
  }
  return files;
}

const std::string kCounter = "scheme: {kind: lrm, n: 16}\nworkload: {kind: counter}\n";
const std::string kLevels = "scheme: {kind: threshold, verify_v: [3]}\nworkload: {kind: storage}\n";

/// The study with all its defaults, which must itself load as the same study.
std::string filled(const std::string& yaml, const Texts& flags = {}) {
  const Study study = parse_study(yaml, "s.yaml", flags);
  EXPECT_EQ(parse_study(study.filled_yaml, "config.yaml", {}).fingerprint, study.fingerprint);
  return study.filled_yaml;
}

testing::AssertionResult refused(const std::string& yaml,
                                 std::initializer_list<std::string_view> parts) {
  return refuses([&] { filled(yaml); }, parts);
}

TEST(OrdinaryYaml, LoadsWhatPyYamlWrites) {
  const std::string expected = filled(R"(
name: "Figure 3: the counter's margin at 85 °C, \"worn\" cells # all of them, and then a second run: trials: 3, with more to say"
scheme: {kind: lrm, n: 16}
workload: {kind: counter}
controller: {repair: true}
device: {retention: {km: 1e-6}}
sweep: {together: {device.read.noise_v: [0.1, 0.2], scheme.margin_v: [0.1, 0.2]}})");
  const Texts files = written_by_python(R"(
import itertools, yaml
volts = (0.1, 0.2)
study = {
    'name': 'Figure 3: the counter\'s margin at 85 \xb0C, "worn" cells # all of them, and then a '
            'second run: trials: 3, with more to say',
    'scheme': {'kind': 'lrm', 'n': 16}, 'workload': {'kind': 'counter', 'trace': None},
    'controller': {'repair': True, 'scrub_margin_v': None, 'scrub_every': None}, 'stop': None,
    'device': {'retention': {'km': 1e-6}},
    'sweep': {'together': {'device.read.noise_v': volts, 'scheme.margin_v': volts}}}
extras = [{}, {'width': 20, 'indent': 4, 'allow_unicode': True}, {'canonical': True},
          {'explicit_start': True, 'explicit_end': True, 'version': (1, 1), 'line_break': '\r\n'}]
for i, (dump, flow, style, extra) in enumerate(itertools.product(
        [yaml.dump, yaml.safe_dump], [False, None, True], [None, '"', "'"], extras)):
    with open(f'{i}.yaml', 'wb') as file:
        dump(study, file, encoding='utf-8', default_flow_style=flow, default_style=style, **extra)
)");
  ASSERT_EQ(files.size(), 72);
  for (const std::string& file : files) {
    EXPECT_NO_THROW(EXPECT_EQ(filled(file), expected)) << file;
  }
}

TEST(OrdinaryYaml, LoadsWhatRWrites) {
  EXPECT_EQ(
      filled("name: ~\ntrials: 1.0e+03\nscheme:\n  kind: lrm\n  'n': 16.0\n  floor_v: .na.real\n"
             "workload:\n  kind: counter\ncontroller:\n  repair: yes\n"),
      filled(kCounter + "trials: 1000\ncontroller: {repair: true}"));
  // R has no list of one number.
  EXPECT_EQ(filled("scheme:\n  kind: threshold\n  verify_v: 3.0\nworkload:\n  kind: storage\n"),
            filled(kLevels));
  EXPECT_TRUE(refused(kLevels + "sweep: {scheme.verify_v: [2.5, 3]}", {"list in brackets"}));
}

TEST(OrdinaryYaml, YesAndNoMeanWhatTheySay) {
  const auto repair = [](const std::string& word) {
    return filled(kCounter + "controller.repair: " + word);
  };
  for (const char* word : {"yes", "On", "Y"}) EXPECT_EQ(repair(word), repair("true"));
  for (const char* word : {"NO", "off", "n"}) EXPECT_EQ(repair(word), repair("false"));
  EXPECT_THAT(filled(kCounter + "name: yes"), HasSubstr("name: \"yes\""));
}

TEST(OrdinaryYaml, NullIsNoneOnlyWhereThatIsTheDefault) {
  const std::string margin = "controller.scrub_margin_v";
  EXPECT_EQ(filled(kCounter + margin + ": 0.1", {margin + "=null"}), filled(kCounter));
  EXPECT_EQ(filled(kCounter + "sweep: {" + margin + ": [null, 0.1]}"),
            filled(kCounter + "sweep: {" + margin + ": [none, 0.1]}"));
  EXPECT_EQ(filled(kCounter + "sweep.cases: {a: {" + margin + ": ~}}"),
            filled(kCounter + "sweep.cases: {a: {}}"));
  EXPECT_EQ(filled(kCounter + "device.stuck.model: null\nworkload.bake: null"), filled(kCounter));
  EXPECT_EQ(filled(kLevels + "workload.phases: null"), filled(kLevels));
  EXPECT_TRUE(refused(kCounter + "device.coupling.model: null", {":3:", "remove the key"}));
  EXPECT_TRUE(refused(kCounter + "trials: null", {":3: trials", "remove the key"}));
  EXPECT_TRUE(refused(kCounter + margin + ":\nseed: 2", {":3:", "no value"}));
  EXPECT_TRUE(refused("scheme: {kind: lrm, n: null}\nworkload.kind: counter", {":1: scheme.n"}));
}

TEST(OrdinaryYaml, StillRefusesSwallowedKeysAndObjects) {
  EXPECT_TRUE(refused("name: 'a\n  b\ntrials: 2 # the users'\n" + kCounter, {":1: name", "quote"}));
  EXPECT_TRUE(refused("workload:\n  trace: 'a\n  kind: b'\n", {":2: workload.trace", "quote"}));
  EXPECT_TRUE(refused("name: 'a\n  b'\nscheme: {kind: lrm\n", {":3:", "{ is left open"}));
  EXPECT_TRUE(refused("trials: !!python/object/apply:numpy.core.multiarray.scalar [a]",
                      {":1: trials", "numpy", "float()"}));
}

TEST(Hints, NeverSuggestTheOpposite) {
  for (const auto& [given, opposite] :
       std::vector<std::pair<std::string, std::string>>{{"on", "none"},
                                                        {"yes", "never"},
                                                        {"inexact", "exact"},
                                                        {"aperiodic", "periodic"},
                                                        {"non-linear", "linear"},
                                                        {"--no-overwrite", "--overwrite"},
                                                        {"max_trials", "min_trials"},
                                                        {"decrement", "increment"},
                                                        {"power_on", "power_loss"},
                                                        {"modulate", "demodulate"},
                                                        {"interpolate", "extrapolate"}}) {
    const Texts names{opposite, "something_quite_different"};
    EXPECT_EQ(nearest_name(given, names), names[1]) << given;
    EXPECT_EQ(meant_name(given, names), std::nullopt) << given;
  }
  EXPECT_TRUE(refused(kCounter + "device.coupling.model: on", {"choose one"}));
  EXPECT_TRUE(refused(kCounter + "device.coupling.model: off", {"did you mean none?"}));
  EXPECT_TRUE(refused(kCounter + "stop: {max_trials: 9}", {"choose from"}));
  EXPECT_TRUE(refused(kCounter + "controller: {no_repair: true}", {"choose from"}));
  EXPECT_TRUE(refused(kCounter + "sweep.seed: {from: 1, stop: 3}", {"did you mean to?"}));
}

RetentionTable retention(const std::string& text) {
  return RetentionTable(CsvTable("t.csv", text, RetentionTable::required_columns()));
}

/// Two states at 1,000 cycles, of which the upper falls from 3 to 2.75 between 90 min and 2 d.
void expect_the_table(const std::string& text) {
  SCOPED_TRACE(text);
  const RetentionTable table = retention(text);
  EXPECT_EQ(table.state_names().size(), 2);
  EXPECT_EQ(table.at(1000, 48)[1].written, 3);
  EXPECT_NEAR(table.at(1000, 48)[1].shift, -0.25, 1e-12);
  EXPECT_THAT(table.gap(1000, 49), HasSubstr("from 90 min to 2 d at 1000 cycles"));
}

OperationTrace trace(const std::string& text) {
  return read_operation_trace(CsvTable("t.csv", text, Texts{"operation"}));
}

/// 20 increments at the start, and 55 °C from one minute on.
void expect_the_trace(const std::string& text) {
  SCOPED_TRACE(text);
  const OperationTrace read = trace(text);
  EXPECT_EQ(read.increments, 20);
  ASSERT_EQ(read.requests.size(), 2);
  EXPECT_TRUE(read.requests[1].time == 1min);
  EXPECT_EQ(read.requests[1].temperature_c, 55);
}

TEST(OrdinaryCsv, LoadsWhatPandasWrites) {
  const Texts files = written_by_python(R"(
import io, itertools, pandas as pd
def table(name, ages):
    return pd.DataFrame({'pe_cycles': 1000, name: ages, 'ER': [1.25, 1.5], 'P1': [3, 2.75]})
def trace(name, times):
    return pd.DataFrame({name: times, 'operation': ['increment', 'temperature'],
                         'count': [20, None], 'Temperature (\xb0C)': [None, 55]})
frames = [table('age_h', [1.5, 48]), table('Age (days)', [1.5 / 24, 2]),
          table('age', pd.to_timedelta(['90min', '2d'])), trace('time_h', [0, 1 / 60]),
          trace('time', pd.to_timedelta(['0s', '60s'])), trace('Time [s]', [0, 60])]
frames += [pd.read_csv(io.StringIO(frames[0].to_csv())), frames[0].reset_index().reset_index()]
options = [{}, {'index': False, 'na_rep': 'NaN'}, {'sep': ';', 'decimal': ',', 'na_rep': 'NA'},
           {'sep': '\t', 'encoding': 'utf-16'}, {'quoting': 1, 'encoding': 'utf-8-sig'}]
for i, (frame, option) in enumerate(itertools.product(frames, options)):
    frame.to_csv(f'{i}.csv', **option)
)");
  ASSERT_EQ(files.size(), 40);
  for (const std::string& file : files) {
    const bool is_table =
        file.find("ER") != std::string::npos || file.find(utf16("ER")) != std::string::npos;
    EXPECT_NO_THROW(is_table ? expect_the_table(file) : expect_the_trace(file)) << file;
  }
}

TEST(OrdinaryCsv, LoadsWhatRAndMatlabAndPeopleWrite) {
  for (const char* text :
       {"\"\",\"X\",\"pe.cycles\",\"Age..h.\",\"ER\",\"P1\"\n\"1\",1,1e+03,1.5,1.25,3\n"
        "\"2\",2,1e+03,48,1.5,2.75\n",
        "\"\";\"pe_cycles\";\"age_h\";\"ER\";\"P1\"\n\"1\";1000;1,5;1,25;3\n"
        "\"2\";1000;48;1,5;2,75\n\"3\";NA;NA;NA;NA\n",
        "Row,PECycles,Age_h_,ER,P1\nfresh,1000,1.5,1.25,3\nold,1000,48,1.5,2.75\n",
        "pe_cycles,age,ER,P1\n1000,1.5 hr,1.25,3\n1000,48:00:00,1.5,2.75\n",
        "# pe_cycles,age,ER,P1\n1000,90 min,1.25,3\n# after the bake\n1000,2 d,1.5,2.75\n",
        "# pe_cycles, age, means\nP/E cycles,Age in hours,ER (11),P1 (01)\n1000,1.5,1.25,3\n"
        "1000,48,1.5,2.75\n",
        "P1,ER,age_h,pe_cycles\n3,1.25,1.5,1000\n2.75,1.5,48,1000\n",
        "pe_cycles,age,ER,P1\n-,[h],V,V\n1000,1.5,1.25,3\n1000,48,1.5,2.75\n",
        "note,pe_cycles,age,ER (V),P1 (V),ER_sigma (V),P1_sigma (V)\n#1,1000,90 min,1.25,3,1,1\n"
        "#2,1000,2 d,1.5,2.75,1,1\n"}) {
    EXPECT_NO_THROW(expect_the_table(text)) << text;
  }
  for (const char* text :
       {"\"time_s\",\"operation\",\"count\",\"temperature_c\"\n0,\"increment\",20,NA\n"
        "60,\"temperature\",NA,55\n",
        "time,operation,count,duration,temperature_c\n0 sec,increment,20,NaN,NaN\n"
        "60 sec,temperature,NaN,NaN,55\n",
        "% time,operation,count,temperature\n% "
        "ms,,,degC\n0,increment,20,--\n6e4,temperature,--,55\n"}) {
    EXPECT_NO_THROW(expect_the_trace(text)) << text;
  }
}

TEST(OrdinaryCsv, RefusesWhatIsUnclear) {
  const std::string rows = "\n1000,1,1,3\n1000,2,1,2\n";
  for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
           {"Lot 7\npe_cycles,t,ER,P1" + rows, ":2: no column age among 'pe_cycles', 't', 'ER'"},
           {"pe_cycles,age_h,ER,P1" + rows + "#DIV/0!,3,1,2\n", ":4: column 'pe_cycles'"},
           {"pe_cycles,ages,ER,P1" + rows, "no column age"},
           {"pe_cycles,age (months),ER,P1" + rows, "'1 months' is not a duration"},
           {"pe_cycles (V),age_h,ER,P1" + rows, "the unit 'v' does not fit"},
           {"pe_cycles,age_h,ER (V),P1 (mV)" + rows, "'P1 (mV)': its unit differs"},
           {"pe_cycles,age_h,ER,P1\n,d,V,V" + rows, "another unit"},
           {"pe_cycles,age_h,ER,P1" + rows + "1000,3,NA,2\n", ":4: column 'ER': 'NA'"}}) {
    const std::string& bytes = text;
    EXPECT_TRUE(refuses([&] { retention(bytes); }, {message})) << text;
  }
  EXPECT_TRUE(refuses([] { trace("time_ms,operation\n1.7e12,increment"); }, {"Unix time"}));
  EXPECT_TRUE(refuses([] { trace("time,operation\n8:30,increment"); }, {"hh:mm:ss"}));
  EXPECT_TRUE(refuses([] { trace("time,operation,temperature\ns,,V\n0,temperature,300"); },
                      {"the unit 'v' does not fit"}));
}

TEST(OrdinaryCsv, AStrayColumnIsNoState) {
  const auto with = [](const std::string& name, const std::string& young, const std::string& old) {
    return retention("pe_cycles,age,ER,P1,P2," + name + "\n0,0 s,1400,2950,3650," + young +
                     "\n0,1 y,1560,2780,3380," + old + "\n");
  };
  EXPECT_THAT(with("cells", "4100", "4090").state_names(), ElementsAre("ER", "P1", "P2"));
  EXPECT_THAT(with("N", "4100", "4090").state_names(), ElementsAre("ER", "P1", "P2"));
  EXPECT_TRUE(refuses([&] { with("zellen", "4096", "4096"); }, {"'zellen'", "never changes"}));
  EXPECT_TRUE(refuses([&] { with("zellen", "16384", "16380"); }, {"'zellen'", "far from"}));
  EXPECT_THAT(with("P9", "16384", "16384").state_names(), ElementsAre("ER", "P1", "P2", "P9"));
  EXPECT_EQ(with("oben", "4350", "3850").state_names().size(), 4);
  EXPECT_EQ(with("note: cells", "16384", "16384").state_names().size(), 3);

  const std::string shipped = source_path("configs/data/tlc_retention_means.csv");
  EXPECT_THAT(Sandbox().lrmsim("table '" + shipped + "'").out,
              HasSubstr("8 states, without spreads: ER, P1, P2, P3, P4, P5, P6, P7\n"));
}

}  // namespace
}  // namespace lrmsim::test::ordinary_files_test
