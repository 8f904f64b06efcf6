#include <set>
#include <sstream>

#include "core/text/scalars.hpp"
#include "sim/config/node.hpp"
#include "sim/config/schema_parts.hpp"

namespace lrmsim::config::schema {
namespace {

/// Holds `path` to `value` wherever a file gives it, however it splits the path at its dots. With
/// `required`, the file must give it.
Json at_path(std::string_view path, const Json& value, bool required) {
  Json properties = Json::object();
  std::vector<Json> ways;
  for (std::size_t end = 1; end <= path.size(); ++end) {
    if (end < path.size() && path[end] != '.') continue;
    const std::string name(path.substr(0, end));
    properties[name] = end == path.size() ? value : at_path(path.substr(end + 1), value, required);
    ways.push_back(
        {{"type", "object"}, {"required", {name}}, {"properties", {{name, properties[name]}}}});
  }
  return required ? any_of(std::move(ways)) : Json{{"properties", properties}};
}

Json given(std::string_view path, const Json& value = true) { return at_path(path, value, true); }

class Conditions {
 public:
  Conditions(const KeyCatalog& catalog, Json& definitions, const FormOf& form_of)
      : catalog_(catalog), definitions_(definitions), form_of_(form_of) {}

  Json rules() {
    for (const KeyInfo& key : catalog_.keys()) {
      if (key.shape == KeyInfo::Shape::kSection) {
        if (!is_study_wide(key.path)) deciding_.insert(key.path);
      } else {
        add_rules(key);
      }
    }
    Json rules = Json::array();
    for (const auto& [when, then] : rules_) rules.push_back({{"if", when}, {"then", then}});
    deciding_.insert({"cases", "together", "solve.key", "device.preset", "device.file"});
    const Json decides = any_of({Json{{"enum", deciding_}}, Json{{"pattern", "\\.[0-9]+\\."}}});
    definitions_["Uniform"] = {{"propertyNames", negation({{"pattern", "^sweep\\.|\\.[0-9]+\\."}})},
                               {"properties", {{"sweep", {{"propertyNames", negation(decides)}}}}},
                               {"not", any_of({given("solve.key", decides), tunes()})}};
    return {{"if", reference("Uniform")}, {"then", {{"allOf", rules}}}};
  }

 private:
  /// What shows that a condition holds, and what shows that it does not. A file may show neither.
  struct Evidence {
    Json holds = false;
    Json fails = false;
  };

  Json& then(const Json& when) {
    const auto found = std::ranges::find(rules_, when, &std::pair<Json, Json>::first);
    return (found != rules_.end() ? *found : rules_.emplace_back(when, Json::object())).second;
  }

  void add_rules(const KeyInfo& key) {
    const std::size_t item = key.path.find(".N.");
    const std::vector<const KeyInfo*> all = catalog_.find(key.path);
    const Json holds = evidence(key).holds;
    if (item != std::string::npos) {
      if (!key.required) return;
      const Json items{{"items", {{"required", {key.path.substr(item + 3)}}}}};
      then(holds).merge_patch(at_path(key.path.substr(0, item), items, false));
      return;
    }
    if (key.required) then(holds)["allOf"].push_back(supplied(key));
    const Json form = form_of_(key);
    const auto differs = [&](const KeyInfo* other) { return form_of_(*other) != form; };
    if (std::ranges::any_of(all, differs)) then(holds).merge_patch(at_path(key.path, form, false));
    if (&key != all.front() || condition_text(all).empty()) return;
    std::vector<Json> fails(all.size());
    std::ranges::transform(all, fails.begin(), [&](auto* one) { return evidence(*one).fails; });
    Json& unused = then(all_of(fails));
    unused.merge_patch(at_path(key.path, reference("Unused"), false));
    unused["properties"]["sweep"]["properties"][key.path] = false;
  }

  /// Whether anything gives a value to a key that needs one.
  Json supplied(const KeyInfo& key) {
    std::vector<Json> ways{given(key.path), given("solve.key", {{"const", key.path}}),
                           given("sweep", {{"type", "object"}, {"required", {key.path}}})};
    if (within(key.path, "device")) ways.push_back(given("device.file"));
    const std::string own =
        join_path("device.levels", relative_path(key.path, parent_path(key.path)));
    if (!catalog_.find(own).empty()) {
      ways.insert(ways.end(), {given(own), chip()});
    }
    if (within(key.path, "solve")) {
      const Json no_dotted_key{{"propertyNames", negation({{"pattern", "^solve\\."}})}};
      ways.push_back(all_of({no_dotted_key, negation(given("solve", filled(Json::object())))}));
    }
    return any_of(std::move(ways));
  }

  Evidence evidence(const KeyInfo& key) {
    if (key.conditions.empty()) return {true, false};
    std::vector<Json> holds;
    std::vector<Json> fails;
    for (const std::string& condition : key.conditions) {
      std::string name = condition;
      std::ranges::replace(name, ' ', '_');
      std::erase(name, ':');
      if (!definitions_.contains("Holds." + name)) {
        const Evidence found = read(condition);
        definitions_["Holds." + name] = found.holds;
        definitions_["Fails." + name] = found.fails;
      }
      holds.push_back(reference("Holds." + name));
      fails.push_back(reference("Fails." + name));
    }
    return {all_of(holds), any_of(fails)};
  }

  /// Reads "KEY: a or b", "KEY or KEY", "KEY above 1", or any of them after "no".
  Evidence read(std::string_view condition) {
    if (condition.starts_with("no ")) {
      const Evidence opposite = read(condition.substr(3));
      return {opposite.fails, opposite.holds};
    }
    std::vector<std::string> words;
    std::istringstream stream{std::string(condition)};
    for (std::string word; stream >> word;) {
      if (word != "or") words.push_back(word);
    }
    if (words[0].ends_with(':'))
      return choice(words[0].substr(0, words[0].size() - 1), {words.begin() + 1, words.end()});
    std::vector<Json> any;
    if (words.size() == 3 && words[1] == "above") {
      deciding_.insert(words[0]);
      const Json bound = json_number(parse_number(words[2]));
      return {given(words[0], {{"type", "number"}, {"exclusiveMinimum", bound}}),
              at_path(words[0], {{"type", "number"}, {"maximum", bound}}, false)};
    }
    for (const std::string& word : words) {
      const std::string path =
          word.starts_with('.') ? std::string(parent_path(words[0])) + word : word;
      const std::vector<const KeyInfo*> keys = catalog_.find(path);
      if (keys.empty()) return {};
      deciding_.insert(path);
      const std::vector<std::string>& nothing = keys[0]->value.words;
      any.push_back(given(
          path,
          negation(nothing.empty() ? typed("null") : any_of({typed("null"), word_of(nothing)}))));
    }
    const Json holds = named(fmt::format("Set.{}", fmt::join(words, "_")), any_of(any));
    return {holds, negation(holds)};
  }

  Evidence choice(const std::string& path, const std::vector<std::string>& words) {
    deciding_.insert(path);
    const KeyInfo& key = *catalog_.find(path).at(0);
    const Json holds =
        named(fmt::format("Given.{}.{}", path, fmt::join(words, ".")),
              given(path, named(fmt::format("Word.{}", fmt::join(words, ".")), word_of(words))));
    const Json stated = named("Given." + path, given(path, negation(typed("null"))));
    if (key.required) return {holds, all_of({stated, negation(holds)})};
    const Json by_default = negation(within(path, "device") ? any_of({stated, chip()}) : stated);
    if (std::ranges::count(words, key.value.fallback) > 0) {
      return {any_of({holds, by_default}), all_of({stated, negation(holds)})};
    }
    return {holds, any_of({all_of({stated, negation(holds)}), by_default})};
  }

  /// A tuned key may supply a value, or decide which others apply.
  static Json tunes() {
    const auto has_name = [](const char* pattern) {
      return negation({{"propertyNames", negation({{"pattern", pattern}})}});
    };
    return any_of({given(kTunedKeys, filled(Json::object())), has_name("^tune\\.keys\\."),
                   given("tune", has_name("^keys\\."))});
  }

  /// A preset or a device file, whose keys the schema cannot see.
  Json chip() { return named("Chip", any_of({given("device.preset"), given("device.file")})); }

  Json named(const std::string& name, Json schema) {
    definitions_[name] = std::move(schema);
    return reference(name);
  }

  const KeyCatalog& catalog_;
  Json& definitions_;
  const FormOf& form_of_;
  std::set<std::string> deciding_;  ///< What a sweep must leave alone for the rules to bind.
  std::vector<std::pair<Json, Json>> rules_;
};

}  // namespace

Json rules_between_keys(const KeyCatalog& catalog, Json& definitions, const FormOf& form_of) {
  return Conditions(catalog, definitions, form_of).rules();
}

}  // namespace lrmsim::config::schema
