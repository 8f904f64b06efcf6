#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/time.hpp"

namespace lrmsim {

class CsvTable;

struct Key {
  std::string_view name;
  std::string_view help;
  bool required = false;
};
inline constexpr bool kRequired = true;

struct Bounds {
  double min = 0;
  double max = 0;
  bool excludes_min = false;
};
inline Bounds above(double min, double max) { return {min, max, true}; }
inline constexpr Bounds kAnyVoltage{-1000, 1000};

/// All that is known about one key.
struct Declaration {
  enum class Type { kNumber, kWhole, kDuration, kChoice, kText, kNumbers };

  Key key;
  Type type = Type::kNumber;
  Bounds bounds;                   ///< For durations, in nanoseconds.
  std::vector<std::string> words;  ///< The choices, or the words allowed in place of a value.
  std::string fallback;            ///< The default as text; empty if there is none.
  bool rising = true;              ///< For a list.

  /// What may be given, in words.
  std::string range() const;
};

/// Where a part of the program declares its keys, once. One implementation fills the variables from
/// a configuration; another lists the keys for the reference page and the schema. A variable's
/// value before the call is its default.
class Parameters {
 public:
  using Body = std::function<void()>;

  virtual ~Parameters() = default;

  void number(Key key, double& value, Bounds bounds);
  void whole(Key key, std::uint64_t& value, std::uint64_t min, std::uint64_t max);
  void duration(Key key, Duration& value, Duration min);
  void text(Key key, std::string& value);
  void flag(Key key, bool& value);

  /// In these, `word` (such as "auto") stands for no value.
  void number(Key key, std::optional<double>& value, Bounds bounds, std::string_view word);
  void whole(Key key, std::optional<std::uint64_t>& value, std::uint64_t min, std::uint64_t max,
             std::string_view word);
  void duration(Key key, std::optional<Duration>& value, Duration min, std::string_view word);
  /// A whole number of any size, as decimal digits.
  void digits(Key key, std::optional<std::string>& value, std::string_view word);
  /// A rising list. `word`, if not empty, stands for the empty list.
  void numbers(Key key, std::vector<double>& values, Bounds bounds, std::string_view word);
  /// A list in any order.
  void any_numbers(Key key, std::vector<double>& values, Bounds bounds);

  /// `names` follow the order of the enumeration.
  template <class Enum>
  void choice(Key key, Enum& value, std::vector<std::string> names) {
    value = static_cast<Enum>(choose(key, static_cast<std::size_t>(value), std::move(names)));
  }

  /// The keys that `body` declares live under `key`.
  virtual void section(Key key, const Body& body) = 0;
  /// `body` declares the keys of one item, and runs once for each.
  virtual void list(Key key, const Body& body) = 0;
  /// The keys that `body` declares exist only if `applies`, which `condition` puts into words.
  virtual void when(bool applies, std::string_view condition, const Body& body) = 0;
  /// Runs `body` on real values only. An InputError that it throws is blamed on the key `name`.
  virtual void check(std::string_view name, const Body& body) = 0;
  /// The key or section `name` has no effect on this point, since `why`, which ends with the cure.
  /// The user hears of it if that is so at every point.
  virtual void idle(std::string_view /*name*/, std::string_view /*why*/) {}
  /// The key `name` is valid, but its results are likely to mislead.
  virtual void warn(std::string_view /*name*/, std::string_view /*text*/) {}
  /// Whether the user gave this key. While keys are listed it is false, so a declaration that
  /// depends on it belongs in a `when`.
  virtual bool has(std::string_view name) const = 0;
  /// The key names a CSV file with these columns, which `use` receives. It runs for every point;
  /// CsvTable::as keeps the work and the memory to once for the study.
  virtual void table(Key key, const std::vector<std::string>& columns,
                     const std::function<void(const CsvTable&)>& use) = 0;
  /// From now on, this section's defaults are the keys under `device` in a YAML text. Where the
  /// user picks another `model` than the text does, it says nothing about that model's section.
  virtual void defaults(std::string_view /*name*/, std::string_view /*yaml*/) {}
  /// The same for the file that the key names, if it is given.
  virtual void defaults_file(Key key);

 protected:
  /// Stores one scalar or a list of them, and rewrites each in its canonical spelling.
  using Assign = std::function<void(std::span<std::string> texts, bool is_list)>;
  virtual void declare(const Declaration& declaration, const Assign& assign) = 0;

 private:
  void number_list(Declaration declaration, std::vector<double>& values);
  std::size_t choose(Key key, std::size_t chosen, std::vector<std::string> names);

  template <class T, class Parse, class Format>
  void scalar(Declaration declaration, std::optional<T>& value, std::string_view word, Parse parse,
              Format format);
};

}  // namespace lrmsim
