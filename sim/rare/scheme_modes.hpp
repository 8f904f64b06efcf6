#pragma once

#include <span>
#include <vector>

#include "sim/rare/failure_modes.hpp"
#include "sim/schemes/counter.hpp"
#include "sim/schemes/word_format.hpp"

namespace lrmsim {

// How a scheme can fail, from the comparisons that it says a read makes.

/// At any position; all of kind 0.
FailureModes failure_modes(const Counter& counter);
/// If a read compares cells with each other, adds those comparisons as they stand now.
void list_comparisons(const Counter& counter, FailureModes& modes);

/// The failure modes of stored words.
class WordModes {
 public:
  /// Throws InputError if they are not known. `format` must outlive this.
  explicit WordModes(const WordFormat& format);

  /// For each kind of mode, whether it has one side or two.
  std::vector<std::size_t> sides() const;
  /// `next` is the word in the same place on the next word line, if that couples to this one.
  void list(std::span<const float> word, std::span<const float> next, FailureModes& modes) const;
  /// For ranks: modes of kind 0, one of which occurs whenever the word reads wrong.
  void list_comparisons(std::span<const float> word, FailureModes& modes) const;

 private:
  void list_undermined(std::span<const float> next, FailureModes& modes) const;

  const WordFormat* ranks_;  ///< Null if a word is one cell, which has a kind for each state.
  std::size_t states_;
};

}  // namespace lrmsim
