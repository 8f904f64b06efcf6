#pragma once

#include <initializer_list>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace lrmsim {

/// ASCII lower case, whatever the locale.
std::string lower_case(std::string_view text);

/// The runs of letters and digits, in lower case.
std::vector<std::string> words_of(std::string_view text);

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words);

/// What true, yes, on and their opposites say, in any letter case.
std::optional<bool> truth_of(std::string_view text);

/// The fewest letters to insert, delete or replace.
std::size_t edit_distance(std::string_view from, std::string_view to);

/// Whether the two look alike and mean the opposite, as `inexact` and `exact`, or `on` and `none`.
bool are_opposites(std::string_view given, std::string_view name);

/// The name that takes the fewest edits to reach from `given`, opposites last. `names` must not be
/// empty.
std::string nearest_name(std::string_view given, std::span<const std::string> names);

/// The name that `given` is a slip for, if one is near enough and no opposite.
std::optional<std::string> meant_name(std::string_view given, std::span<const std::string> names);

/// "did you mean NAME?" if there is a meant_name, and otherwise "choose from" all of them.
std::string name_hint(std::string_view given, std::span<const std::string> names);

}  // namespace lrmsim
