#include "sim/config/key_schema.hpp"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "core/text/scalars.hpp"
#include "sim/config/key_checks.hpp"
#include "sim/config/node.hpp"

namespace lrmsim::config {
namespace {

using Json = nlohmann::ordered_json;
using Shape = KeyInfo::Shape;
using Type = Declaration::Type;

/// The parts that do not depend on the keys. Some YAML readers take 1e6 or 1_000 for text.
constexpr std::string_view kFixedDefinitions = R"json({
  "Numeral": {"type": "string", "pattern": "^[-+]?[0-9.][0-9_.]*([eE][-+]?[0-9]+)?$"},
  "Duration": {"type": "string", "pattern": "^\\+?[0-9.][0-9_.]*([eE][-+]?[0-9]+)? *[A-Za-zµμ]+$"},
  "Range": {
    "type": "object", "additionalProperties": false, "required": ["from", "to"],
    "oneOf": [{"required": ["step"]}, {"required": ["points"]}],
    "properties": {
      "from": {"type": ["number", "string"]}, "to": {"type": ["number", "string"]},
      "step": {"type": ["number", "string"]}, "points": {"type": ["integer", "string"], "minimum": 2},
      "scale": {"enum": ["linear", "log"]}}}
})json";

Json reference(const std::string& name) { return {{"$ref", "#/definitions/" + name}}; }

Json any_of(std::vector<Json> forms) {
  std::vector<Json> distinct;
  for (Json& form : forms) {
    if (std::find(distinct.begin(), distinct.end(), form) == distinct.end()) {
      distinct.push_back(std::move(form));
    }
  }
  return distinct.size() == 1 && !distinct[0].contains("$ref") ? distinct[0]
                                                               : Json{{"anyOf", distinct}};
}

Json list_of(Json item) { return {{"type", "array"}, {"minItems", 1}, {"items", std::move(item)}}; }

/// Dotted keys may stand anywhere, and are left unchecked where they are not listed.
Json map_of(Json properties, const std::string& unchecked) {
  return {{"type", {"object", "null"}},
          {"properties", std::move(properties)},
          {"patternProperties", {{unchecked, true}}},
          {"additionalProperties", false}};
}

Json json_number(double value) {
  return value == std::floor(value) && std::abs(value) < 0x1p53
             ? Json(static_cast<std::int64_t>(value))
             : Json(value);
}

bool is_flag(const Declaration& value) {
  return value.words == std::vector<std::string>{"false", "true"};
}

std::vector<Json> value_forms(const Declaration& value) {
  if (value.type == Type::kText) return {Json{{"type", {"string", "number", "boolean"}}}};
  if (is_flag(value))
    return {Json{{"type", "boolean"}}, Json{{"enum", {"yes", "no", "on", "off"}}}};
  Json number{
      {"type", value.type == Type::kWhole ? "integer" : "number"},
      {value.bounds.excludes_min ? "exclusiveMinimum" : "minimum", json_number(value.bounds.min)}};
  if (value.bounds.max < 0x1p64) number["maximum"] = json_number(value.bounds.max);
  std::vector<Json> forms;
  if (value.type == Type::kDuration) forms.push_back(reference("Duration"));
  if (value.type == Type::kNumber || value.type == Type::kWhole)
    forms = {number, reference("Numeral")};
  if (value.type == Type::kNumbers)
    forms.push_back(list_of(any_of({number, reference("Numeral")})));
  if (!value.words.empty()) forms.push_back({{"enum", value.words}});
  return forms;
}

Json default_of(const Declaration& value) {
  if (is_flag(value)) return value.fallback == "true";
  if (value.fallback.starts_with('[')) return Json::parse(value.fallback);
  const bool is_word =
      std::find(value.words.begin(), value.words.end(), value.fallback) != value.words.end();
  const bool is_number = !is_word && (value.type == Type::kNumber || value.type == Type::kWhole);
  return is_number ? json_number(parse_number(value.fallback)) : Json(value.fallback);
}

Json section_schema(const KeyCatalog& catalog, const std::string& section) {
  Json properties = Json::object();
  for (const KeyInfo& key : catalog.keys()) {
    if (parent_path(key.path) != section) continue;
    properties[std::string(relative_path(key.path, section))] = reference(key.path);
  }
  return map_of(std::move(properties), "\\.");
}

Json definition(const KeyCatalog& catalog, const std::string& path) {
  std::vector<Json> forms;
  std::string description;
  std::vector<Json> defaults;
  for (const KeyInfo& key : catalog.keys()) {
    if (key.path != path) continue;
    if (key.shape == Shape::kSection) forms.push_back(section_schema(catalog, path));
    if (key.shape == Shape::kList) forms.push_back(list_of(section_schema(catalog, path + ".N")));
    if (key.shape == Shape::kTable) forms.push_back({{"type", "string"}});
    if (key.shape == Shape::kValue) {
      for (Json& form : value_forms(key.value)) forms.push_back(std::move(form));
    }
    if (key.shape != Shape::kSection && !key.required && null_stands_for(key.value)) {
      forms.push_back({{"type", "null"}});
    }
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
  schema.update(any_of(std::move(forms)));
  return schema;
}

/// Defines `sweep`, in which every other key stands dotted.
void define_sweep(const KeyCatalog& catalog, Json& definitions) {
  const std::string in_a_list = "\\.[0-9]+\\.";
  Json swept = Json::object();
  Json cased = Json::object();
  for (const KeyInfo& key : catalog.keys()) {
    if (key.path == "name" || key.path == "sweep" || key.path == "files" || key.path == "fit" ||
        key.path.find(".N.") != std::string::npos) {
      continue;
    }
    cased[key.path] = reference(key.path);
    swept[key.path] =
        key.shape == Shape::kSection
            ? Json{{"type", "object"}}
            : any_of({list_of(reference(key.path)), reference("Range"), reference(key.path)});
  }
  definitions["Case"] = map_of(cased, in_a_list);
  for (const auto& [path, schema] : swept.items()) {
    definitions["Swept." + path] = schema;
    schema = reference("Swept." + path);
  }
  definitions["Together"] = map_of(swept, in_a_list);
  swept["together"] = any_of({reference("Together"), list_of(reference("Together"))});
  swept["cases"] = {{"type", "object"}, {"additionalProperties", reference("Case")}};
  definitions["sweep"].update(map_of(swept, in_a_list));
}

}  // namespace

std::string key_schema(const KeyCatalog& catalog) {
  Json definitions = Json::parse(kFixedDefinitions);
  for (const KeyInfo& key : catalog.keys()) definitions[key.path] = definition(catalog, key.path);
  define_sweep(catalog, definitions);
  definitions["files"]["additionalProperties"] = {{"type", "string"}};
  definitions["files"].erase("patternProperties");
  definitions["fit"]["properties"] = {{"free", list_of({{"type", "string"}})},
                                      {"volts_per_unit", {{"type", {"number", "string"}}}},
                                      {"offset_v", {{"type", {"number", "string"}}}}};

  Json schema{{"$schema", "http://json-schema.org/draft-07/schema#"},
              {"title", "lrmsim configuration"}};
  schema.update(section_schema(catalog, ""));
  schema["type"] = "object";
  // One definition to a line keeps the file short, and its changes readable.
  std::string text = "{\n";
  for (const auto& [name, value] : schema.items())
    text += Json(name).dump() + ": " + value.dump() + ",\n";
  text += "\"definitions\": {";
  for (const auto& [name, value] : definitions.items()) {
    text += (text.ends_with('{') ? "\n  " : ",\n  ") + Json(name).dump() + ": " + value.dump();
  }
  return text + "\n}\n}\n";
}

}  // namespace lrmsim::config
