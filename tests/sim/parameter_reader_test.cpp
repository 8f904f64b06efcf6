#include "sim/config/parameter_reader.hpp"

#include <fmt/core.h>

#include <locale>

#include "sim/config/limits.hpp"
#include "sim/config/node.hpp"
#include "tests/support/input.hpp"

namespace lrmsim::test::parameter_reader_test {
namespace {

using namespace std::chrono_literals;

/// Keys of each kind, independent of the program's own.
struct Oven {
  enum class Fuel { kGas, kWood };

  std::string name;
  std::uint64_t loaves = 1;
  double heat_c = 20;
  Fuel fuel = Fuel::kGas;
  std::uint64_t logs = 2;
  std::vector<double> marks;
  std::vector<Duration> bakes;
  bool has_door = false;

  void declare(Parameters& p) {
    p.text({"name", ""}, name);
    p.whole({"loaves", ""}, loaves, 1, 1'000'000);
    p.numbers({"marks", ""}, marks, {0, 100}, "");
    has_door = p.has("door");
    p.section({"door", ""}, [&] { p.number({"heat_c", ""}, heat_c, {0, 500}); });
    p.section({"fire", ""}, [&] {
      p.choice({"fuel", ""}, fuel, {"gas", "wood"});
      p.when(fuel == Fuel::kWood, "fire.fuel: wood", [&] {
        p.whole({"logs", "", kRequired}, logs, 1, 9);
      });
    });
    p.list({"bakes", ""}, [&] { p.duration({"time", "", kRequired}, bakes.emplace_back(), 1s); });
    p.check("door.heat_c", [&] {
      if (fuel == Fuel::kWood && heat_c < 100) throw InputError("wood burns hotter");
    });
  }
  bool operator==(const Oven&) const = default;
};

Oven read(std::string_view yaml) {
  Oven oven;
  read_parameters(yaml, [&](Parameters& p) { oven.declare(p); });
  return oven;
}

testing::AssertionResult refused(const std::string& yaml,
                                 std::initializer_list<std::string_view> parts) {
  return refuses([&] { read(yaml); }, parts);
}

const std::string kClean =
    "name: rye\nloaves: 1000\nmarks: [1.5, 10]\ndoor:\n  heat_c: 250\nfire: {fuel: wood, logs: 3}\n"
    "bakes:\n  - time: 1 h\n  - time: 1 h\n";
const Oven kOven{"rye", 1000, 250, Oven::Fuel::kWood, 3, {1.5, 10}, {1h, 1h}, true};

TEST(ParameterReader, FillsVariablesAndKeepsDefaults) {
  EXPECT_TRUE(read(kClean) == kOven);
  EXPECT_TRUE(read("") == Oven{});
  EXPECT_TRUE(read("fire:\n  # fuel: wood\n") == Oven{});
  EXPECT_TRUE(read("door.heat_c: 30").has_door);
}

TEST(ParameterReader, OtherSpellingsGiveTheSame) {
  std::string crlf;
  for (const char letter : kClean) crlf += letter == '\n' ? "\r\n" : std::string(1, letter);
  for (const std::string& yaml : std::vector<std::string>{
           "\xEF\xBB\xBF" + kClean, "\xFF\xFE" + utf16(crlf), utf16(kClean, true), crlf,
           "# 250 \xB0"
           "C, \"hot\n" +
               kClean,
           "%YAML 1.2\n---\n" + kClean + "...\n", kClean + "---\n",
           "{name: 'rye', loaves: 1e3, marks: [1.50,010.0], door.heat_c: 2.5e2, fire: {fuel: WOOD, "
           "logs: \"3\"},\n"
           " bakes: [&one {time: 60min}, *one]}",
           "name: rye\nloaves: 1_000\nmarks:\n- 1.5\n- 010\ndoor: {heat_c: 0250}\n"
           "fire: {logs: 3, <<: [{fuel: wood, logs: 1}, {fuel: gas}]}\n"
           "bakes: [&one {time: 1 h}, {<<: *one}]"}) {
    EXPECT_TRUE(read(yaml) == kOven) << yaml;
  }
}

TEST(ParameterReader, IgnoresTheLocale) {
  struct DecimalComma : std::numpunct<char> {
    char do_decimal_point() const override { return ','; }
    char do_thousands_sep() const override { return '.'; }
    std::string do_grouping() const override { return "\3"; }
  };
  const std::locale before = std::locale::global({std::locale::classic(), new DecimalComma});
  const double heat = read("door: {heat_c: 1.500}").heat_c;
  std::locale::global(before);
  EXPECT_EQ(heat, 1.5);
}

TEST(ParameterReader, RefusesWhatTheParserWouldLetThrough) {
  EXPECT_TRUE(refused("door:\n  heat_c: 1\n  heat_c: 2", {":3: door.heat_c", "twice", "line 2"}));
  EXPECT_TRUE(refused("door: {heat_c: 1}\ndoor.heat_c: 2", {":2: door.heat_c", "twice"}));
  for (const std::string value :
       {".nan", ".inf", "1e-999", "0x10", "yes", "[1]", "{a: 1}", "-1", "", "~"}) {
    EXPECT_TRUE(refused("\ndoor:\n  heat_c: " + value, {":3: door.heat_c"})) << value;
  }
  EXPECT_TRUE(refused("name:\nloaves: 2", {":1: name", "no value"}));
  EXPECT_TRUE(refused("loaves: 2\n---\nloaves: 3", {":3:", "second document"}));
  EXPECT_TRUE(refused("{loaves: 2}\nmore", {":2:"}));
  EXPECT_TRUE(refused("{loaves: 2},", {":1:", "after the end"}));
  EXPECT_TRUE(refused("\nname: \"rye\nloaves: 2\n", {":2: name", "quote"}));
  EXPECT_TRUE(refused("name: &a 'rye\nloaves: 2\n# the baker'\n", {":1: name", "quote"}));
  EXPECT_TRUE(refused("name: \"rye\nfire: {fuel: \"gas\"}\n", {":1:", "quote"}));
  EXPECT_TRUE(refused("marks: [1, 2\nloaves: 2\n", {":1:", "[ is left open"}));
  EXPECT_TRUE(refused("door:\n\theat_c: 2\n", {":2:", "tab"}));
  EXPECT_TRUE(refused("loaves: 2\n\x04name: a", {":2:", "control character"}));
  EXPECT_TRUE(refused("name: \"\\e[2J\"", {":1: name", "control character"}));
  EXPECT_TRUE(refused("loaves: !dozen 2", {":1: loaves", "tag"}));
  EXPECT_TRUE(refused("door: *none", {":1:", "&name"}));
  EXPECT_TRUE(refused("door: {<<: 1}", {":1: door", "maps only"}));
  EXPECT_TRUE(refused("[a]: 1", {":1:", "a key must be a name"}));
  EXPECT_TRUE(refused("just text", {":1:", "key: value"}));
  EXPECT_TRUE(refused("door: {heat_c:2}", {":1:", "space after the colon"}));
  EXPECT_TRUE(refused("fire: wood", {":1: fire", "{fuel: wood}"}));
  EXPECT_TRUE(refused("bakes: [1 h]", {":1: bakes", "[{time: ...}]"}));
  EXPECT_TRUE(refused("bakes:\n- time: 1 h\n- time: 60", {":3: bakes.1.time", "unit"}));
}

TEST(ParameterReader, RefusesDecimalCommas) {
  EXPECT_TRUE(refused("door:\n  heat_c: 2,5", {":2: door.heat_c", "decimal point"}));
  EXPECT_TRUE(refused("door: {heat_c: 2,5}", {":1: door.heat_c", "decimal point"}));
  EXPECT_TRUE(refused("marks: [1,5, 7,9]", {":1: marks", "decimal point"}));
  EXPECT_TRUE(refused("marks: [0,05]", {":1: marks", "decimal point"}));
  EXPECT_EQ(read("marks: [1,5,7]").marks.size(), 3);
}

TEST(ParameterReader, ReadsAListThatGoesOnOverLines) {
  for (const char* const list : {"[1,2,3,\n  4]", "[1,2,  # low\n  3,4]", "[\n  1,2,\r\n  3,4\n  ]",
                                 "[1,2\n  , 3,4]", "[1, 2,\n  3, 4]"}) {
    EXPECT_EQ(read(std::string("marks: ") + list).marks, std::vector<double>({1, 2, 3, 4})) << list;
  }
  EXPECT_EQ(read("marks: [1,2.5, 3]").marks, std::vector<double>({1, 2.5, 3}));
  EXPECT_TRUE(refused("marks: [1,5, 2,5,\n  3,5]", {":1: marks", "decimal point"}));
  EXPECT_TRUE(refused("marks: [1,\n  2,05]", {":2: marks", "decimal point"}));
}

TEST(ParameterReader, NamesTheKeyThatWasMeant) {
  EXPECT_TRUE(refused("\nloafs: 2", {":2: loafs", "did you mean loaves?"}));
  EXPECT_TRUE(refused("door: {heat: 2}", {"did you mean door.heat_c?"}));
  EXPECT_TRUE(refused("fire: {heat_c: 2}", {"fire.heat_c", "did you mean door.heat_c?"}));
  EXPECT_TRUE(refused("dor.heat_c: 2", {"did you mean door.heat_c?"}));
  EXPECT_TRUE(refused("fire: {fuel: wod}", {"fire.fuel", "did you mean wood?"}));
  EXPECT_TRUE(refused("fire:\n  logs: 2", {":2: fire.logs", "needs fire.fuel: wood"}));
  // The misspelling is reported, and not the missing key or the failed check that follows from it.
  EXPECT_TRUE(refused("fire: {fuel: wood, log: 2}", {"did you mean fire.logs?"}));
  EXPECT_TRUE(refused("bakes: [{tim: 1 h}]", {"bakes.0.tim", "did you mean bakes.N.time?"}));
  EXPECT_TRUE(
      refused("fire: {fuel: wood, logs: 2}\ndor: {heat_c: 200}", {":2: dor", "mean door?"}));
}

TEST(ParameterReader, BlamesTheNearestLineForAKeyThatIsNotThere) {
  EXPECT_TRUE(refused("\nfire:\n  fuel: wood", {":2: fire.logs", "required"}));
  EXPECT_TRUE(refused("fire: {fuel: wood, logs: 2}\n\ndoor: {}", {":3: door.heat_c: wood burns"}));
  EXPECT_TRUE(
      refused("fire: {fuel: wood, logs: 2}\ndoor:\n  heat_c: 5", {":3: door.heat_c: wood burns"}));
}

TEST(ParameterReader, RefusesInputPastTheLimits) {
  using namespace config;
  EXPECT_TRUE(read(std::string(kMostConfigBytes, '#')) == Oven{});
  EXPECT_TRUE(refused(std::string(kMostConfigBytes + 1, '#'), {"1 MiB"}));
  EXPECT_TRUE(refused("marks: " + repeated("[", 40) + repeated("]", 40), {"32 levels"}));
  EXPECT_TRUE(refused("marks: " + repeated("[", 500'000), {"32 levels"}));
  EXPECT_TRUE(refused(repeated("- ", 600) + "a", {"32 levels"}));
  EXPECT_TRUE(refused("marks: [" + repeated("1,", 400'000) + "]", {"100000 values"}));
  EXPECT_TRUE(refused("marks: &a [*a]", {"its own anchor"}));
  std::string many = "a0: &a0 [x]\n";
  std::string deep = many;
  for (int i = 1; i < 40; ++i) {
    many += fmt::format("a{0}: &a{0} [{1}]\n", i, repeated(fmt::format("*a{}, ", i - 1), 9));
    deep += fmt::format("a{0}: &a{0} [*a{1}]\n", i, i - 1);
  }
  EXPECT_TRUE(refused(many, {"100000 values", "aliases"}));
  EXPECT_TRUE(refused(deep, {"32 levels"}));
  EXPECT_TRUE(refused("a: &a " + std::string(100'000, 'x') + "\nb: [" + repeated("*a, ", 50) + "]",
                      {"4 MiB"}));
}

TEST(YamlWriter, TextReadsBackUnchanged) {
  for (const std::string text :
       {"plain", "", "null", "Null", "~", "- a", "a: b", "a #b", " a", "a, b", "[a]", "*a",
        "\"a\" 'b' \\n", "two\nlines\t", "é", "-1.5", "---"}) {
    const std::string yaml = "[" + config::yaml_scalar(text) + "]";
    const config::Node list = config::parse_yaml(yaml, nullptr);
    ASSERT_EQ(list.children.size(), 1) << yaml;
    EXPECT_TRUE(list.children[0].is_scalar()) << yaml;
    EXPECT_EQ(list.children[0].text, text);
  }
}

}  // namespace
}  // namespace lrmsim::test::parameter_reader_test
