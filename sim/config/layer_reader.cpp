#include "sim/config/layer_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "sim/config/key_checks.hpp"
#include "sim/config/node.hpp"

namespace lrmsim::config {
namespace {

class LayerReader final : public Parameters {
 public:
  LayerReader(const Layers& layers, InputFiles& files, UsedNodes& used, Reading& reading)
      : layers_(layers), all_(layers.fixed), files_(files), used_(used), reading_(reading) {
    all_.insert(all_.end(), layers.swept.begin(), layers.swept.end());
  }

  /// Runs `body`, and blames the key `path` for an InputError that has no place yet.
  void blame(const std::string& path, const Body& body) const {
    try {
      body();
    } catch (const PlacedError&) {
      throw;
    } catch (const InputError& error) {
      reject(nearest_node(path), path, error.what());
    }
  }

  void section(Key key, const Body& body) override {
    const std::string path = join_path(section_, key.name);
    const Found found = find(all_, path);
    if (found.node == nullptr && key.required) missing(path, "add this section");
    if (found.exact && !found.node->is_section()) reject(*found.node, path, "give keys here");
    if (found.exact && found.node->children.empty()) used_.insert(found.node);
    enter(path, body);
  }

  void list(Key key, const Body& body) override {
    Setting setting = look_up(key, [] { return "give a list of maps"; });
    if (holds_something(key, setting)) {
      const std::vector<Node>& items = setting.node->children;
      if (!setting.node->is_list() || items.empty())
        reject(*setting.node, setting.path, "give a list");
      std::vector<std::string> filled;
      std::vector<std::string> given;
      for (const Node& item : items) {
        const std::string path = join_path(setting.path, item.key);
        if (!item.is_map()) reject(item, path, "give keys here");
        used_.insert(&item);
        const std::size_t first = reading_.settings.size();
        enter(path, body);
        filled.push_back(item_text(path, first, true));
        given.push_back(item_text(path, first, false));
        for (Setting& leaf : std::span(reading_.settings).subspan(first)) leaf.in_list = true;
      }
      setting.text = fmt::format("[{}]", fmt::join(filled, ", "));
      setting.given_items = fmt::format("[{}]", fmt::join(given, ", "));
    }
    reading_.settings.push_back(std::move(setting));
  }

  void when(bool applies, std::string_view /*condition*/, const Body& body) override {
    if (applies) body();
  }

  void check(std::string_view name, const Body& body) override {
    blame(join_path(section_, name), body);
  }

  void idle(std::string_view name, std::string_view why) override {
    reading_.idle.push_back(remark(name, why));
  }

  void warn(std::string_view name, std::string_view text) override {
    reading_.warnings.push_back(remark(name, text));
  }

  bool has(std::string_view name) const override {
    std::string path = join_path(section_, name);
    const Node* const node = find(all_, path).node;
    if (node != nullptr && !node->says_null()) return true;
    reading_.absent.paths.insert(std::move(path));
    return false;
  }

  void table(Key key, const std::vector<std::string>& columns,
             const std::function<void(const CsvTable&)>& use) override {
    read_file(key, "give the path of a CSV file", [&](const std::string& name) {
      const CsvTable& csv = files_.table(name, columns);
      use(csv);
      const std::vector<std::string> doubts = csv.warnings(name);
      if (!doubts.empty()) warn(key.name, fmt::format("{}", fmt::join(doubts, ". ")));
    });
  }

  void defaults(std::string_view name, std::string_view yaml) override {
    reading_.preset = &files_.preset(name, yaml);
    preset_section_ = section_;
  }

  void defaults_file(Key key) override {
    read_file(key, "give a path", [&](const std::string& name) {
      reading_.preset = &files_.device_file(name);
      preset_section_ = section_;
    });
  }

 private:
  /// Calls `use` with the name of the file, if the key gives one.
  void read_file(Key key, const char* cure, const std::function<void(const std::string&)>& use) {
    Setting setting = look_up(key, [&] { return cure; });
    if (holds_something(key, setting)) {
      const Node& node = *setting.node;
      if (!node.is_scalar() || node.text.empty()) reject(node, setting.path, cure);
      blaming(node, setting.path, [&] { use(node.text); });
      setting.text = node.text;
      setting.is_free_text = setting.is_table = true;
    }
    reading_.settings.push_back(std::move(setting));
  }

  const Node* in_preset(std::string_view name) const {
    if (reading_.preset == nullptr || !within(section_, preset_section_) ||
        other_model_ == section_) {
      return nullptr;
    }
    const Found found =
        find(reading_.preset->root,
             join_path(join_path("device", relative_path(section_, preset_section_)), name));
    return found.exact ? found.node : nullptr;
  }

  void declare(const Declaration& declaration, const Assign& assign) override {
    Key key = declaration.key;
    const Node* const preset_node = in_preset(key.name);
    key.required &= preset_node == nullptr;
    Setting setting = look_up(key, [&] { return "give " + declaration.range(); });
    setting.is_free_text = declaration.type == Declaration::Type::kText;
    setting.preset_node = preset_node;
    const std::string fallback =
        preset_node == nullptr ? declaration.fallback
                               : store(*preset_node, setting.path, declaration, assign, false);
    if (setting.swept) {
      // A value that the sweep replaces may stay in the file, but it must be a valid one.
      const Found below = find(layers_.fixed, setting.path);
      if (below.exact) store(*below.node, setting.path, declaration, assign, false);
    }
    try {
      setting.text = setting.node == nullptr
                         ? fallback
                         : store(*setting.node, setting.path, declaration, assign, setting.swept);
    } catch (const PlacedError& error) {
      throw BadValue(error.what(), setting.path);
    }
    setting.is_default = !key.required && setting.text == fallback;
    if (key.name == "model" && !setting.is_default) other_model_ = section_;
    reading_.settings.push_back(std::move(setting));
  }

  Remark remark(std::string_view name, std::string_view text) const {
    const std::string path = join_path(section_, name);
    return {path, std::string(text), &nearest_node(path)};
  }

  template <class Cure>
  Setting look_up(Key key, const Cure& cure) {
    Setting setting{join_path(section_, key.name), {}};
    const Found found = find(all_, setting.path);
    if (found.exact) {
      setting.node = found.node;
      setting.swept =
          std::find(layers_.swept.begin(), layers_.swept.end(), found.node) != layers_.swept.end();
      used_.insert(found.node);
    } else if (key.required) {
      missing(setting.path, cure());
    }
    return setting;
  }

  /// For a list or a table, where `null` is as good as leaving the key out.
  static bool holds_something(Key key, Setting& setting) {
    if (setting.node == nullptr) return false;
    if (key.required || !setting.node->says_null()) return true;
    if (!setting.swept) setting.node = nullptr;
    return false;
  }

  /// Returns the canonical text.
  static std::string store(const Node& node, const std::string& path,
                           const Declaration& declaration, const Assign& assign, bool swept) {
    std::vector<std::string> texts;
    if (node.says_null() && !declaration.key.required) {
      const std::optional<std::string> word = null_stands_for(declaration);
      if (!word) {
        reject(node, path,
               fmt::format("null is unclear here; give {}, or remove the key to get {}",
                           declaration.range(), declaration.fallback));
      }
      texts.push_back(*word);
    } else {
      for (const Node& item : node.is_list() ? std::span(node.children) : std::span(&node, 1)) {
        if (!item.is_scalar())
          reject(item, path, "a value is missing; give " + declaration.range());
        texts.push_back(item.text);
      }
    }
    // R writes a list of one number as that number. In a sweep, brackets were likelier forgotten.
    const bool is_list = node.is_list() || (declaration.type == Declaration::Type::kNumbers &&
                                            !swept && texts[0].find_first_of("+-.0123456789") == 0);
    blaming(node, path, [&] { assign(texts, is_list); });
    return is_list ? fmt::format("[{}]", fmt::join(texts, ", ")) : std::move(texts[0]);
  }

  std::string item_text(const std::string& item, std::size_t first, bool with_defaults) const {
    std::vector<std::string> entries;
    for (const Setting& leaf : std::span(reading_.settings).subspan(first)) {
      if (leaf.in_list || leaf.swept || leaf.text.empty()) continue;
      if (leaf.node == nullptr && (!with_defaults || reading_.absent.cover(leaf.path))) continue;
      entries.push_back(fmt::format("{}: {}", relative_path(leaf.path, item), leaf.yaml()));
    }
    return fmt::format("{{{}}}", fmt::join(entries, ", "));
  }

  void enter(const std::string& path, const Body& body) {
    const std::string outer = std::exchange(section_, path);
    blame(path, body);
    section_ = outer;
  }

  const Node& nearest_node(std::string_view path) const {
    for (; !path.empty(); path = parent_path(path)) {
      if (const Node* node = find(all_, path).node) return *node;
    }
    return *all_.front();
  }

  [[noreturn]] void missing(const std::string& path, const std::string& cure) const {
    reject(nearest_node(path), path, "required, but missing; " + cure);
  }

  const Layers& layers_;
  std::vector<const Node*> all_;
  InputFiles& files_;
  UsedNodes& used_;
  Reading& reading_;
  std::string section_;
  std::string preset_section_;
  std::optional<std::string> other_model_;  ///< The last section whose model is not the preset's.
};

}  // namespace

std::string Setting::yaml() const {
  return is_free_text && !text.empty() ? yaml_quoted(text) : text;
}

bool AbsentKeys::cover(std::string_view path) const {
  while (!path.empty() && !paths.contains(path)) path = parent_path(path);
  return !path.empty();
}

const Setting* Reading::find(std::string_view path) const {
  const auto found = std::ranges::find(settings, path, &Setting::path);
  return found == settings.end() ? nullptr : &*found;
}

Reading read_layers(const Layers& layers, const std::function<void(Parameters&)>& declare,
                    InputFiles& files, UsedNodes& used) {
  constexpr std::size_t kUsualKeys = 128;
  Reading reading;
  reading.settings.reserve(kUsualKeys);
  LayerReader reader(layers, files, used, reading);
  reader.blame("", [&] { declare(reader); });
  return reading;
}

}  // namespace lrmsim::config
