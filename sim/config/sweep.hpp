#pragma once

#include <optional>
#include <string>
#include <vector>

#include "models/parameters/parameters.hpp"
#include "sim/config/document.hpp"
#include "sim/config/layer_reader.hpp"
#include "sim/config/node.hpp"

namespace lrmsim::config {

/// The values of `{from, to, step}` or `{from, to, points, scale}` for a key of this type, as text.
/// They are rounded as a person would write them, and are the same on every machine. Errors name
/// `path`.
std::vector<std::string> expand_range(const Node& range, const std::string& path,
                                      Declaration::Type type);

/// A swept key.
struct Column {
  std::string key;
  const Node* source = nullptr;  ///< What the user wrote for it.
  bool is_range = false;
  std::vector<Node> values{};  ///< Each has `key` as its own.
};

struct Case {
  const Node* source = nullptr;  ///< Its key is the case's name.
  std::string path;              ///< For messages.
  std::vector<Node> keys{};      ///< Each replaces what the file has there. Outer ones come first.
};

/// One dimension of the grid: a key, keys that vary together, or (with no column) the cases.
struct Axis {
  std::vector<Column> columns;
  std::size_t size = 0;
  bool together = false;
};

/// The checked `sweep` of a document, which must outlive it. A key given to --set has one value.
class Sweep {
 public:
  /// An index on each axis.
  using Position = std::vector<std::size_t>;

  explicit Sweep(const Document& document);

  const std::vector<Axis>& axes() const { return axes_; }
  const std::vector<Case>& cases() const { return cases_; }
  /// The columns' keys in order, and `case` for the cases.
  std::vector<std::string> keys() const;
  /// The column that gives or replaces `path`, if any.
  const Column* column_of(std::string_view path) const;

  /// The positions in the grid, the last axis varying fastest.
  std::size_t size() const { return size_; }
  Position position(std::size_t index) const;
  /// 0 if there are no cases.
  std::size_t case_at(const Position& position) const;
  Layers layers(const Position& position) const;

 private:
  void add_entry(const Node& entry, const std::string& key, Axis* group);
  void add_together(const Node& group);
  void add_cases(const Node& cases);
  void add_axis(Axis axis, const Node& source);
  Column make_column(const Node& entry, const std::string& key, const KeyInfo& info, bool together);

  const Document& document_;
  std::vector<Axis> axes_;
  std::vector<Case> cases_;
  std::optional<std::size_t> case_axis_;
  std::vector<std::string> swept_;
  std::size_t size_ = 1;
  std::size_t values_ = 0;
};

}  // namespace lrmsim::config
