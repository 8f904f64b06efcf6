#include <fmt/core.h>
#include <yaml-cpp/emitterstyle.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <map>
#include <optional>
#include <set>
#include <sstream>

#include "core/text/encoding.hpp"
#include "core/text/nearest_name.hpp"
#include "core/text/scalars.hpp"
#include "sim/config/limits.hpp"
#include "sim/config/node.hpp"
#include "sim/config/yaml_traps.hpp"

namespace lrmsim::config {
namespace {

using Kind = Node::Kind;

/// {noise_v: 0,01} parses as noise_v: 0, followed by a key 01 with no value.
bool is_fraction(const std::string& key, const std::vector<Node>& before) {
  return starts_with_digit(key) && !before.empty() && before.back().is_scalar();
}

/// A tag as it is written: !!float for tag:yaml.org,2002:float.
std::string short_tag(const std::string& tag) {
  constexpr std::string_view kPrefix = "tag:yaml.org,2002:";
  return tag.starts_with(kPrefix) ? "!!" + tag.substr(kPrefix.size()) : tag;
}

/// Whether the tag only says what the node is anyway. A key's declaration gives a scalar its type.
bool is_plain_tag(Kind kind, std::string_view tag) {
  if (is_one_of(tag, {"", "?", "!"})) return true;
  if (kind == Kind::kList) return is_one_of(tag, {"!!seq", "!!python/tuple", "!!python/list"});
  if (kind == Kind::kMap) return is_one_of(tag, {"!!map", "!!python/dict"});
  return is_one_of(tag, {"!!str", "!!int", "!!float", "!!bool", "!!null", "!!timestamp",
                         "!!python/str", "!!python/unicode", "!!python/long"});
}

/// Builds the tree from the parser's events, so that limits act before anything grows.
class TreeBuilder final : public YAML::EventHandler {
 public:
  TreeBuilder(std::string_view source, Node origin) : source_(source), root_(std::move(origin)) {}

  Node take_root() { return std::move(root_); }

  [[noreturn]] void fail(std::size_t line, std::string_view message) const {
    std::string path = root_.key;
    for (const Open& open : open_) {
      if (open.key) path = join_path(path, open.key->text);
    }
    reject({Kind::kNull, {}, {}, {}, root_.file, line}, path, message);
  }

  void OnDocumentStart(const YAML::Mark& mark) override {
    ++documents_;
    document_line_ = line_of(mark);
  }
  void OnDocumentEnd() override {}

  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    if (documents_ > 1) return;
    Node node = start(Kind::kNull, mark, "");
    if (spells_null(source_.substr(position(mark)))) node.text = "null";
    add(std::move(node), anchor);
  }

  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const std::size_t line = start(Kind::kNull, mark, "").line;
    const auto found = anchors_.find(anchor);
    if (found == anchors_.end()) fail(line, "an alias stands inside its own anchor; move it out");
    charge(found->second, open_.size(), line);
    Node copy = found->second;
    copy.line = line;
    add(std::move(copy), YAML::NullAnchor);
  }

  void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                const std::string& value) override {
    Node node = start(Kind::kScalar, mark, tag);
    const std::size_t at = position(mark);
    if (quote_left_open(source_.substr(at), key_column())) fail(node.line, kOpenQuote);
    if (find_control(value) != std::string::npos) fail(node.line, kControlCharacter);
    node.text = decode_text(value);  // Some escapes leave the parser as Latin-1.
    bytes_ += value.size();
    // R writes its missing values as .na, .na.real and so on.
    if (short_tag(tag) == "!!null" ||
        (tag == "?" && is_one_of(value, {".na", ".na.real", ".na.integer", ".na.character"}))) {
      node.kind = Kind::kNull;
      node.text = "null";
    }
    if (!open_.empty()) {
      Open& parent = open_.back();
      if (parent.node.is_list() && parent.flow && parent.commas.splits_number(source_, at)) {
        fail(node.line, kDecimalComma);
      }
      if (!parent.key) parent.key_column = static_cast<std::size_t>(std::max(mark.column, 0));
    }
    add(std::move(node), anchor);
  }

  void OnSequenceStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value style) override {
    open_.push_back({start(Kind::kList, mark, tag), anchor, style == YAML::EmitterStyle::Flow});
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value style) override {
    open_.push_back({start(Kind::kMap, mark, tag), anchor, style == YAML::EmitterStyle::Flow});
  }
  void OnSequenceEnd() override { close(); }
  void OnMapEnd() override { close(); }

  /// The line at which a third document starts, or a second that the parser never gets past.
  std::size_t document_line() const { return document_line_; }

 private:
  struct Open {
    Node node;
    YAML::anchor_t anchor;
    bool flow;
    CommaWatch commas{};
    std::optional<Node> key{};  ///< A key that waits for its value.
    std::size_t key_column = 0;
    std::map<std::string, std::size_t> key_lines{};
  };

  static std::size_t line_of(const YAML::Mark& mark) {
    return static_cast<std::size_t>(std::max(mark.line, 0)) + 1;
  }

  std::size_t position(const YAML::Mark& mark) const {
    return std::min(static_cast<std::size_t>(mark.pos), source_.size());
  }

  /// Where the key starts that the next value stands under. Inside brackets, columns mean nothing.
  std::size_t key_column() const {
    std::size_t column = 0;
    for (const Open& open : open_) {
      if (open.flow) break;
      if (open.key) column = open.key_column;
    }
    return column;
  }

  Node start(Kind kind, const YAML::Mark& mark, const std::string& tag) {
    Node node{kind, {}, {}, {}, root_.file, line_of(mark)};
    if (documents_ > 1) fail(node.line, kSecondDocument);
    if (const std::string name = short_tag(tag); !is_plain_tag(kind, name)) {
      fail(node.line,
           fmt::format("the tag {} is not supported; {}", in_quotes(name),
                       name.starts_with("!!python/")
                           ? "dump plain values, made with float(), .tolist(), str() or dict()"
                           : "remove it, or put the text in quotes"));
    }
    if (open_.empty() || !open_.back().node.is_map() || open_.back().key) {
      charge(node, open_.size(), node.line);
    }
    return node;
  }

  void charge(const Node& node, std::size_t depth, std::size_t line) {
    if (depth > kMostDepth) fail(line, too_deep());
    bytes_ += node.key.size() + node.text.size();
    if (++values_ > kMostValues || bytes_ > kMostTextBytes) {
      fail(line, fmt::format("over {} values or {} MiB of text, counting what anchors and aliases "
                             "stand for; use ranges, or split the study",
                             kMostValues, kMostTextBytes / kMebibyte));
    }
    for (const Node& child : node.children) charge(child, depth + 1, line);
  }

  void close() {
    Open open = std::move(open_.back());
    open_.pop_back();
    if (open.key_lines.contains("<<")) merge(open.node);
    add(std::move(open.node), open.anchor);
  }

  /// A map's own keys beat merged ones, and earlier merged maps beat later ones.
  void merge(Node& map) const {
    std::set<std::string> taken;
    for (const Node& child : map.children) taken.insert(child.key);
    std::vector<Node> merged;
    for (Node& child : map.children) {
      if (child.key != "<<") {
        merged.push_back(std::move(child));
        continue;
      }
      for (Node& source : child.is_list() ? std::span(child.children) : std::span(&child, 1)) {
        if (!source.is_map()) fail(child.line, "<< merges maps only; write <<: *name of a map");
        for (Node& entry : source.children) {
          if (taken.insert(entry.key).second) merged.push_back(std::move(entry));
        }
      }
    }
    map.children = std::move(merged);
  }

  void add(Node node, YAML::anchor_t anchor) {
    if (anchor != YAML::NullAnchor) {
      charge(node, open_.size(), node.line);
      anchors_[anchor] = node;
    }
    if (open_.empty()) {
      node.key = root_.key;
      root_ = std::move(node);
      return;
    }
    Open& parent = open_.back();
    std::vector<Node>& siblings = parent.node.children;
    if (parent.node.is_list()) {
      node.key = std::to_string(siblings.size());
    } else if (!parent.key) {
      add_key(parent, std::move(node));
      return;
    } else {
      node.key = std::move(parent.key->text);
      node.line = parent.key->line;
      parent.key.reset();
      if (node.kind == Kind::kNull && is_fraction(node.key, siblings)) {
        parent.key.emplace().text = siblings.back().key;
        fail(node.line, kDecimalComma);
      }
    }
    siblings.push_back(std::move(node));
  }

  void add_key(Open& map, Node key) const {
    if (!key.is_scalar() || key.text.empty())
      fail(key.line, "a key must be a name; write `name: value`");
    const auto [first, is_new] = map.key_lines.emplace(key.text, key.line);
    map.key = std::move(key);
    if (is_new) return;
    fail(map.key->line,
         is_fraction(map.key->text, map.node.children)
             ? std::string(kDecimalComma)
             : fmt::format("given twice, first on line {}; keep one", first->second));
  }

  std::string_view source_;
  Node root_;
  std::vector<Open> open_;
  std::map<YAML::anchor_t, Node> anchors_;
  std::size_t documents_ = 0;
  std::size_t document_line_ = 0;
  std::size_t values_ = 0;
  std::size_t bytes_ = 0;
};

}  // namespace

Node parse_yaml(std::string_view bytes, const std::shared_ptr<const std::string>& file,
                const std::string& key) {
  const Node origin{Kind::kNull, key, {}, {}, file, 1};
  if (bytes.size() > kMostConfigBytes) {
    reject(origin, key,
           fmt::format("the configuration is over {} MiB; use ranges, or split the study",
                       kMostConfigBytes / kMebibyte));
  }
  const std::string source = decode_text(bytes);
  TreeBuilder builder(source, origin);
  if (const auto fault = scan_source(source)) builder.fail(fault->line, fault->message);
  std::istringstream stream(source);
  try {
    YAML::Parser parser(stream);
    // An empty second document is a closing `---`. After stray text the parser finds empty
    // documents for ever, so it is asked three times and no more.
    bool more = true;
    for (int asked = 0; more && asked < 3; ++asked) more = parser.HandleNextDocument(builder);
    if (more) builder.fail(builder.document_line(), kSecondDocument);
  } catch (const YAML::Exception& error) {
    const Fault fault = explain_syntax_error(
        source, {static_cast<std::size_t>(std::max(error.mark.line, 0)) + 1, error.msg});
    builder.fail(fault.line, fault.message);
  }
  return builder.take_root();
}

}  // namespace lrmsim::config
