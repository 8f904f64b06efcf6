#include "sim/config/key_schema.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

#include "core/text/scalars.hpp"
#include "sim/config/key_checks.hpp"
#include "sim/config/limits.hpp"
#include "sim/config/node.hpp"
#include "sim/config/schema_parts.hpp"
#include "sim/config/solve_keys.hpp"

namespace lrmsim::config {
namespace schema {
namespace {

using Shape = KeyInfo::Shape;
using Type = Declaration::Type;

/// What the declarations do not say: the rules that a key's own check applies to it alone.
constexpr std::string_view kFurtherRules = R"json({
  "controller.votes": {"not": {"type": "number", "multipleOf": 2}},
  "device.levels.verify_v": {"maxItems": 15}, "device.levels.read_v": {"maxItems": 15},
  "scheme.verify_v": {"maxItems": 15}, "scheme.read_v": {"maxItems": 15},
  "device.file": {"minLength": 1},
  "workload.soft_offsets_v": {"maxItems": 64},
  "ecc.retry_offsets_v": {"maxItems": 31, "items": {"not": {"const": 0}}, "not": {"const": 0}},
  "solve.from": {"anyOf": [{"$ref": "#/definitions/Number"}, {"$ref": "#/definitions/Duration"}]},
  "solve.to": {"anyOf": [{"$ref": "#/definitions/Number"}, {"$ref": "#/definitions/Duration"}]}
})json";

Json list_of(Json item) { return {{"type", "array"}, {"minItems", 1}, {"items", std::move(item)}}; }

bool is_flag(const Declaration& value) {
  return value.words == std::vector<std::string>{"false", "true"};
}

bool is_in_list(std::string_view path) { return path.find(".N.") != std::string_view::npos; }

bool is_quantity(const KeyInfo& key) {
  const Type type = key.value.type;
  return key.shape == Shape::kValue &&
         (type == Type::kNumber || type == Type::kWhole || type == Type::kDuration);
}

/// `kind` names the definition of its values.
Json range_of(const std::string& kind) {
  const Json positive = all_of({reference(kind), reference("Positive")});
  const Json points{{"minimum", 2}, {"maximum", kMostPoints}};
  return {
      {"type", "object"},
      {"additionalProperties", false},
      {"required", {"from", "to"}},
      {"oneOf", {{{"required", {"step"}}}, {{"required", {"points"}}}}},
      {"properties",
       {{"from", reference(kind)},
        {"to", reference(kind)},
        {"step", positive},
        {"points", all_of({reference("Whole"), points})},
        {"scale", word_of({"linear", "log"})}}},
      {"if", {{"required", {"scale"}}, {"properties", {{"scale", word_of({"log"})}}}}},
      {"then", {{"required", {"points"}}, {"properties", {{"from", positive}, {"to", positive}}}}}};
}

/// The parts that do not depend on the keys. Some YAML readers take 1e6 or 1_000 for text.
Json plain_definitions() {
  const std::string numeral =
      fmt::format("({0}(\\.({0})?)?|\\.{0})([eE][-+]?{0})?", "[0-9]+(_[0-9]+)*");
  const std::string unit = any_case(
      "(y|d|h|s|(m|u|n|µ|μ)s|(year|yr|day|hour|hr|minute|min|(milli|micro|nano)?second|(m|u|n)?sec)"
      "s?)");
  Json definitions{
      {"Number", any_of({typed("number"), text_like("[-+]?" + numeral)})},
      {"Whole", any_of({Json{{"type", "integer"}, {"minimum", 0}}, text_like("\\+?" + numeral)})},
      {"Duration", text_like("\\+?" + numeral + "\\s*" + unit)},
      {"Positive", {{"exclusiveMinimum", 0}, {"pattern", "^[\\s+0_.]*[1-9]"}}},
      {"Text", {{"type", {"string", "number", "boolean"}}}},
      {"Path", {{"type", {"string", "number", "boolean"}}, {"minLength", 1}}},
      {"Flag", any_of({typed("boolean"), text_like(any_case("(true|false|yes|no|y|n|on|off)"))})},
      {"Unused", {{"description", "It does not apply here."}, {"type", "null"}}}};
  for (const std::string kind : {"Number", "Whole", "Duration"}) {
    definitions["Range." + kind] = range_of(kind);
  }
  return definitions;
}

std::string kind_of(const Declaration& value) {
  return value.type == Type::kDuration ? "Duration"
         : value.type == Type::kWhole  ? "Whole"
                                       : "Number";
}

Json quantity_form(const Declaration& value) {
  const Bounds& bounds = value.bounds;
  std::vector<Json> rules{reference(kind_of(value))};
  if (bounds.min > 0 || (bounds.min == 0 && bounds.excludes_min))
    rules.push_back(reference("Positive"));
  if (value.type == Type::kDuration) return all_of(rules);
  Json form{{"allOf", rules},
            {bounds.excludes_min ? "exclusiveMinimum" : "minimum", json_number(bounds.min)}};
  if (bounds.max == 0x1p64 && value.type == Type::kWhole) {
    form["maximum"] = std::numeric_limits<std::uint64_t>::max();
  } else if (std::isfinite(bounds.max)) {
    form["maximum"] = json_number(bounds.max);
  }
  return form;
}

Json default_of(const Declaration& value) {
  if (is_flag(value)) return value.fallback == "true";
  if (value.fallback.starts_with('[')) return Json::parse(value.fallback);
  const bool is_word = std::ranges::count(value.words, value.fallback) > 0;
  const bool is_number = !is_word && (value.type == Type::kNumber || value.type == Type::kWhole);
  return is_number ? json_number(parse_number(value.fallback)) : Json(value.fallback);
}

/// For a path in which N stands for an index, and kAnyMetric for a name.
std::string pattern_of(std::string_view path) {
  std::string pattern = "^";
  for (const char letter : path) {
    pattern += letter == 'N' ? "[0-9]+" : letter == '.' ? "\\." : std::string(1, letter);
  }
  if (const std::size_t name = pattern.find(kAnyMetric); name != std::string::npos)
    pattern.replace(name, kAnyMetric.size(), "[^.]+");
  return pattern + "$";
}

void add_member(Json& map, std::string_view name, Json schema) {
  (is_in_list(name) || name.find(kAnyMetric) != std::string_view::npos
       ? map["patternProperties"][pattern_of(name)]
       : map["properties"][std::string(name)]) = std::move(schema);
}

/// The keys of `section` at any depth, since a dotted key may stand for nested ones. `prefix` picks
/// their definitions, and leaves out the keys that belong to the whole study.
Json map_of(const KeyCatalog& catalog, const std::string& section, const std::string& prefix = "") {
  Json map{{"type", {"object", "null"}}, {"additionalProperties", false}};
  for (const KeyInfo& key : catalog.keys()) {
    if (!within(key.path, section) || key.path == section) continue;
    if (!prefix.empty() && is_study_wide(key.path)) continue;
    add_member(map, relative_path(key.path, section), reference(prefix + key.path));
  }
  if (prefix.empty() && within(parent_path(kTunedKeys), section)) {
    // What a dotted key gives below tune.keys is left to the program.
    const std::string pattern = pattern_of(relative_path(kTunedKeys, section));
    map["patternProperties"][pattern.substr(0, pattern.size() - 1) + "\\.."] = true;
  }
  return map;
}

/// What one declaration of a key accepts.
Json form_of(const KeyCatalog& catalog, const KeyInfo& key) {
  if (key.shape == Shape::kSection) return map_of(catalog, key.path);
  const Declaration& value = key.value;
  std::vector<Json> forms;
  if (key.shape == Shape::kList) {
    Json item = map_of(catalog, key.path + ".N");
    item["type"] = "object";
    forms.push_back(list_of(std::move(item)));
  } else if (key.shape == Shape::kTable || value.type == Type::kText || is_flag(value)) {
    forms.push_back(reference(key.shape == Shape::kTable ? "Path"
                              : is_flag(value)           ? "Flag"
                                                         : "Text"));
  } else {
    if (value.type == Type::kNumbers) forms.push_back(list_of(quantity_form(value)));
    if (value.type != Type::kChoice) forms.push_back(quantity_form(value));
    if (value.type == Type::kNumbers) forms.back()["pattern"] = "^\\S";  // A list of one.
    if (!value.words.empty()) forms.push_back(word_of(value.words));
  }
  if (!key.required && null_stands_for(value)) forms.push_back(typed("null"));
  return any_of(std::move(forms));
}

Json definition(const KeyCatalog& catalog, const std::string& path) {
  std::vector<Json> forms;
  std::string description;
  std::vector<Json> defaults;
  for (const KeyInfo& key : catalog.keys()) {
    if (key.path != path) continue;
    forms.push_back(form_of(catalog, key));
    defaults.push_back(key.required || key.value.fallback.empty() ? Json() : default_of(key.value));
    const std::string condition = condition_text({&key});
    description += (description.empty() ? "" : "\n") +
                   (condition.empty() ? key.help : "With " + condition + ": " + key.help);
  }
  Json schema{{"description", description}};
  if (!defaults[0].is_null() &&
      std::equal(defaults.begin() + 1, defaults.end(), defaults.begin())) {
    schema["default"] = defaults[0];
  }
  const Json form = any_of(std::move(forms));
  // Whatever stands beside a reference is ignored.
  schema.update(form.contains("$ref") ? Json{{"allOf", Json::array({form})}} : form);
  return schema;
}

void add_further_rules(const KeyCatalog& catalog, Json& definitions) {
  Json rules = Json::parse(kFurtherRules);
  std::set<std::string> solvable;
  std::vector<Json> forms;
  for (const KeyInfo& key : catalog.keys()) {
    if (!is_quantity(key) || steers_the_run(key.path)) continue;
    if (is_in_list(key.path)) {
      forms.push_back({{"type", "string"}, {"pattern", pattern_of(key.path)}});
    } else {
      solvable.insert(key.path);
    }
  }
  forms.push_back({{"enum", solvable}});
  rules["solve.key"] = any_of(forms);
  for (const auto& [path, rule] : rules.items()) definitions.at(path)["allOf"].push_back(rule);
}

/// What may stand under a key in `sweep`.
Json swept_form(const KeyCatalog& catalog, const KeyInfo& key) {
  if (key.shape == Shape::kSection) return filled(map_of(catalog, key.path, "Swept."));
  Json value = reference(key.path);
  if (key.shape == Shape::kValue && key.value.type == Type::kNumbers) {
    value = all_of({value, negation(reference("Number"))});  // Brackets were likely forgotten.
  }
  std::vector<Json> forms{list_of(value), all_of({reference("Text"), value})};
  if (is_quantity(key)) {
    // Steps may stop short of `to`.
    forms.push_back({{"allOf", Json::array({reference("Range." + kind_of(key.value))})},
                     {"properties", {{"from", value}}},
                     {"dependencies", {{"points", {{"properties", {{"to", value}}}}}}}});
  }
  return any_of(std::move(forms));
}

/// What may stand under a key in `tune.keys`: all that a sweep takes, and a range with no steps.
Json tuned_form(const KeyInfo& key) {
  if (!is_quantity(key)) return reference("Swept." + key.path);
  const Json end = all_of({reference(kind_of(key.value)), reference(key.path)});
  return any_of({reference("Swept." + key.path),
                 all_of({reference("Ends"), Json{{"additionalProperties", end}}})});
}

void define_tuned_keys(const KeyCatalog& catalog, Json& definitions) {
  definitions["Ends"] = {{"type", "object"}, {"required", {"from", "to"}}, {"maxProperties", 2}};
  const auto tuned_map = [&](const std::string& section) {
    Json map{{"type", "object"}, {"additionalProperties", false}};
    for (const KeyInfo& key : catalog.keys()) {
      if (!within(parent_path(key.path), section) || is_study_wide(key.path)) continue;
      if (steers_the_run(key.path) || key.shape == Shape::kList || key.shape == Shape::kTable)
        continue;
      add_member(map, relative_path(key.path, section), reference("Tuned." + key.path));
    }
    // The parts of a range may be dotted too.
    map["patternProperties"]["\\.(from|to|step|points|scale)$"] = reference("Text");
    return map;
  };
  for (const KeyInfo& key : catalog.keys()) {
    if (is_study_wide(key.path) || steers_the_run(key.path)) continue;
    if (key.shape == Shape::kSection)
      definitions["Tuned." + key.path] = filled(tuned_map(key.path));
    if (key.shape == Shape::kValue) definitions["Tuned." + key.path] = tuned_form(key);
  }
  Json& keys = definitions[std::string(kTunedKeys)];
  keys.update(tuned_map(""));
  keys["type"] = {"object", "null"};
}

/// Defines the sections that have no declared keys, and lets `top` hold their keys dotted.
void define_study_wide(const KeyCatalog& catalog, Json& definitions, Json& top) {
  Json one_case = map_of(catalog, "");
  for (const KeyInfo& key : catalog.keys()) {
    if (is_study_wide(key.path)) {
      one_case["properties"].erase(key.path);
      continue;
    }
    definitions["Swept." + key.path] = swept_form(catalog, key);
    if (key.shape != Shape::kSection) continue;
    add_member(one_case, key.path, all_of({typed("object"), reference(key.path)}));
  }
  definitions["Case"] = one_case;
  definitions["Cases"] = filled(
      {{"maxProperties", kMostCases},
       {"propertyNames", {{"pattern", "[^ ]"}, {"not", {{"pattern", "[\\x00-\\x1f\\x7f-\\x9f]"}}}}},
       {"additionalProperties", reference("Case")}});
  definitions["Group"] = filled(map_of(catalog, "", "Swept."));
  definitions["Together"] =
      any_of({reference("Group"), Json{{"type", "array"}, {"items", reference("Group")}}});
  definitions["sweep"].update(map_of(catalog, "", "Swept."));
  add_member(definitions["sweep"], "together", reference("Together"));
  add_member(definitions["sweep"], "cases", reference("Cases"));
  definitions["files"]["additionalProperties"] = reference("Path");
  definitions["fit"]["properties"] = {
      {"free", any_of({reference("Text"), list_of(reference("Text"))})},
      {"volts_per_unit", all_of({reference("Number"), reference("Positive")})},
      {"offset_v", reference("Number")}};
  for (const std::string section : {"sweep", "fit"}) {
    for (const auto& [name, schema] : definitions[section]["properties"].items()) {
      add_member(top, join_path(section, name), schema);
    }
  }
  for (const auto& [pattern, schema] : definitions["sweep"]["patternProperties"].items()) {
    top["patternProperties"]["^sweep\\." + pattern.substr(1)] = schema;
  }
  top["patternProperties"]["^files\\.."] = reference("Path");
}

}  // namespace
}  // namespace schema

std::string key_schema(const KeyCatalog& catalog) {
  using namespace schema;
  Json definitions = plain_definitions();
  for (const KeyInfo& key : catalog.keys()) definitions[key.path] = definition(catalog, key.path);
  add_further_rules(catalog, definitions);
  Json top{{"$schema", "http://json-schema.org/draft-07/schema#"},
           {"title", "lrmsim configuration"}};
  top.update(map_of(catalog, ""));
  top["type"] = "object";
  define_study_wide(catalog, definitions, top);
  define_tuned_keys(catalog, definitions);
  top.update(rules_between_keys(catalog, definitions,
                                [&](const KeyInfo& key) { return form_of(catalog, key); }));

  // One definition to a line keeps the file short, and its changes readable.
  std::string text = "{\n";
  for (const auto& [name, value] : top.items())
    text += Json(name).dump() + ": " + value.dump() + ",\n";
  text += "\"definitions\": {";
  for (const auto& [name, value] : definitions.items()) {
    text += (text.ends_with('{') ? "\n  " : ",\n  ") + Json(name).dump() + ": " + value.dump();
  }
  return text + "\n}\n}\n";
}

}  // namespace lrmsim::config
