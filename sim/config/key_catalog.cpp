#include "sim/config/key_catalog.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "sim/config/node.hpp"

namespace lrmsim::config {
namespace {

using Shape = KeyInfo::Shape;

class Lister final : public Parameters {
 public:
  explicit Lister(std::vector<KeyInfo>& keys) : keys_(keys) {}

  void section(Key key, const Body& body) override { enter(add(key, Shape::kSection).path, body); }

  void list(Key key, const Body& body) override {
    enter(join_path(add(key, Shape::kList).path, "N"), body);
  }

  void when(bool /*applies*/, std::string_view condition, const Body& body) override {
    std::vector<std::string> outer = conditions_;
    // `kind: a` within `kind: a or b` says all.
    const std::string_view key = condition.substr(0, condition.find(':') + 1);
    std::erase_if(conditions_,
                  [&](const std::string& wider) { return !key.empty() && wider.starts_with(key); });
    conditions_.emplace_back(condition);
    body();
    conditions_ = std::move(outer);
  }

  void check(std::string_view /*name*/, const Body& /*body*/) override {}
  bool has(std::string_view /*name*/) const override { return false; }

  void table(Key key, const std::vector<std::string>& columns,
             const std::function<void(const CsvTable&)>& /*use*/) override {
    add(key, Shape::kTable).columns = columns;
  }

 private:
  void declare(const Declaration& declaration, const Assign& /*assign*/) override {
    Declaration& value = add(declaration.key, Shape::kValue).value;
    value = declaration;
    value.key = {};
  }

  KeyInfo& add(Key key, Shape shape) {
    keys_.push_back({join_path(section_, key.name),
                     shape,
                     std::string(key.help),
                     key.required,
                     conditions_,
                     {},
                     {}});
    return keys_.back();
  }

  void enter(std::string path, const Body& body) {
    std::swap(section_, path);
    body();
    std::swap(section_, path);
  }

  std::vector<KeyInfo>& keys_;
  std::string section_;
  std::vector<std::string> conditions_;
};

/// Whether `path` is `pattern` with an index for each N, which no name holds, and a name for
/// kAnyMetric.
bool matches(std::string_view pattern, std::string_view path) {
  for (; !pattern.empty(); pattern.remove_prefix(1)) {
    const char letter = pattern[0];
    std::size_t length = path.starts_with(letter) ? 1 : 0;
    if (letter == 'N') length = std::min(path.find_first_not_of("0123456789"), path.size());
    if (letter == kAnyMetric[0]) {
      length = std::min(path.find('.'), path.size());
      pattern.remove_prefix(kAnyMetric.size() - 1);
    }
    if (length == 0) return false;
    path.remove_prefix(length);
  }
  return path.empty();
}

}  // namespace

KeyCatalog::KeyCatalog(const std::function<void(Parameters&)>& declare) {
  Lister lister(keys_);
  declare(lister);
}

std::vector<const KeyInfo*> KeyCatalog::find(std::string_view path) const {
  std::vector<const KeyInfo*> found;
  for (const KeyInfo& key : keys_) {
    if (matches(key.path, path)) found.push_back(&key);
  }
  return found;
}

std::string condition_text(const std::vector<const KeyInfo*>& declarations) {
  std::vector<std::string> ways;
  for (const KeyInfo* key : declarations) {
    if (key->conditions.empty()) return "";
    std::string way = fmt::format("{}", fmt::join(key->conditions, ", and "));
    if (std::find(ways.begin(), ways.end(), way) == ways.end()) ways.push_back(std::move(way));
  }
  const auto is_compound = [](const KeyInfo* key) { return key->conditions.size() > 1; };
  const bool compound = std::any_of(declarations.begin(), declarations.end(), is_compound);
  return fmt::format("{}", fmt::join(ways, compound ? "; or " : ", or "));
}

}  // namespace lrmsim::config
