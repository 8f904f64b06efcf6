#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <nlohmann/json.hpp>

#include "sim/config/key_catalog.hpp"

/// Pieces of JSON Schema, draft 7.
namespace lrmsim::config::schema {

using Json = nlohmann::ordered_json;

inline Json reference(const std::string& name) { return {{"$ref", "#/definitions/" + name}}; }
inline Json typed(const char* type) { return {{"type", type}}; }
inline Json negation(Json schema) { return {{"not", std::move(schema)}}; }

inline Json joined(const char* how, std::vector<Json> forms) {
  std::vector<Json> distinct;
  for (Json& form : forms) {
    if (std::ranges::count(distinct, form) == 0) distinct.push_back(std::move(form));
  }
  return distinct.size() == 1 ? distinct[0] : Json{{how, distinct}};
}
inline Json any_of(std::vector<Json> forms) { return joined("anyOf", std::move(forms)); }
inline Json all_of(std::vector<Json> forms) { return joined("allOf", std::move(forms)); }

inline Json text_like(std::string_view pattern) {
  return {{"type", "string"}, {"pattern", fmt::format("^\\s*{}\\s*$", pattern)}};
}

/// JSON Schema's patterns have no flag for letter case.
inline std::string any_case(std::string_view pattern) {
  std::string text;
  for (const char letter : pattern) {
    const bool is_small = letter >= 'a' && letter <= 'z';
    text += is_small ? fmt::format("[{}{:c}]", letter, letter - 'a' + 'A') : std::string(1, letter);
  }
  return text;
}

/// An editor completes from the list.
inline Json word_of(const std::vector<std::string>& words) {
  return any_of(
      {Json{{"enum", words}}, text_like(any_case(fmt::format("({})", fmt::join(words, "|"))))});
}

inline Json json_number(double value) {
  return value == std::floor(value) && std::abs(value) < 0x1p53
             ? Json(static_cast<std::int64_t>(value))
             : Json(value);
}

inline bool is_study_wide(std::string_view path) {
  return path == "name" || path == "sweep" || path == "files" || path == "fit";
}

inline Json filled(Json map) {
  map.update({{"type", "object"}, {"minProperties", 1}});
  return map;
}

/// What one declaration of a key accepts.
using FormOf = std::function<Json(const KeyInfo&)>;

/// The rules for a whole file that follow from the conditions under which keys are declared: which
/// keys it needs, and which do not apply. They bind only where each condition is the same at all
/// points. What they refer to is added to `definitions`.
Json rules_between_keys(const KeyCatalog& catalog, Json& definitions, const FormOf& form_of);

}  // namespace lrmsim::config::schema
