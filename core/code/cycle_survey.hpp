#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "core/code/lrm.hpp"
#include "core/code/order.hpp"
#include "core/code/position.hpp"

namespace lrmsim {

/// What a walk around a Gray code found.
struct CycleCheck {
  std::uint64_t states = 0;
  /// The positions only rise, and each state decodes to its own. So no two are alike.
  bool distinct = true;
  /// Each state is what real charges show after the push that the one before it names.
  bool one_push_apart = true;
  /// The last push gives the first state.
  bool cyclic = false;
  /// Encoding an anchor gives the state that the walk reaches.
  bool encodes = true;

  bool passed() const { return distinct && one_push_apart && cyclic && encodes; }
};

/// Walks the whole of an LrmGrayCode or a RankGrayCode, in constant memory.
template <typename Code>
CycleCheck check_cycle(const Code& code) {
  auto cursor = code.at({});
  const Order first = cursor.order();
  const std::vector<std::uint32_t> levels = first.levels();
  std::vector<double> charges(levels.begin(), levels.end());
  CycleCheck check;
  for (Position here;; here = cursor.position()) {
    ++check.states;
    check.distinct &= code.decode(cursor.order()) == here;
    check.encodes &= here.step != 0 || code.at(here).order() == cursor.order();
    push_to_top(code.lrm(), charges, cursor.next_push());
    cursor.advance();
    check.one_push_apart &= Order::of(code.lrm(), charges) == cursor.order();
    const Position& next = cursor.position();
    if (next.anchor > here.anchor || (next.anchor == here.anchor && next.step > here.step))
      continue;
    check.cyclic = here.anchor + 1 == code.anchors() && Order::of(code.lrm(), charges) == first;
    return check;
  }
}

/// How a Gray code stands up to cells that have few levels, are misread, or lose power.
struct CycleSurvey {
  /// What became of the damaged words of one kind.
  struct Outcomes {
    std::uint64_t unreadable = 0;
    std::uint64_t near = 0;  ///< The count before or after; for a torn push, the old or the new.
    std::uint64_t other = 0;

    bool operator==(const Outcomes&) const = default;
  };

  std::uint32_t depth = 0;  ///< The levels that the deepest state needs. Never a sample.
  bool exhaustive = true;   ///< The outcomes are of all damaged words, not of a sample.
  Outcomes wrong_comparison, misread_cell, torn_push;
};

/// Shows `visit` each other word in which only `cell` has moved, and each window is still in some
/// order. `levels` must hold the state.
void for_each_move(const Order& order, std::span<const std::uint32_t> levels, std::size_t cell,
                   const std::function<void(const Order&)>& visit);

/// Shows `visit` each word in which `cell` compares wrongly with one cell of a higher number.
void for_each_swap(const Order& order, std::span<const std::uint32_t> levels, std::size_t cell,
                   const std::function<void(const Order&)>& visit);

/// Whether case `index` is in a sample of this share of all cases. Steps of the golden ratio spread
/// the sample evenly, in time with no period that a code may have.
inline bool in_sample(std::uint64_t index, double share) {
  return share >= 1 || static_cast<double>(index * 0x9E3779B97F4A7C15U) < share * 0x1p64;
}

/// Walks a cycle of `states` that passed `check_cycle`. Past `most_work`, in units of about a
/// nanosecond, it takes a sample.
template <typename Code>
CycleSurvey survey_cycle(const Code& code, std::uint64_t states, double most_work) {
  const std::size_t n = code.lrm().n();
  const auto t = static_cast<double>(code.lrm().t());
  const double work_for_cell = t * t * (static_cast<double>(n) * t + 100);
  const double share = most_work / (static_cast<double>(states * n) * work_for_cell);
  CycleSurvey survey;
  survey.exhaustive = share >= 1;

  auto cursor = code.at({});
  for (std::uint64_t state = 0; state < states; ++state) {
    const Position before = cursor.position();
    cursor.advance();
    const Order& order = cursor.order();
    const std::vector<std::uint32_t> levels = order.levels();
    survey.depth = std::max(survey.depth, *std::max_element(levels.begin(), levels.end()) + 1);
    Order next = order;
    next.push_to_top(cursor.next_push());

    const auto read = [&](const Order& word, CycleSurvey::Outcomes& outcomes) {
      const std::optional<Position> found = code.decode(word);
      ++(!found                             ? outcomes.unreadable
         : *found == before || word == next ? outcomes.near
                                            : outcomes.other);
    };
    for (std::size_t cell = 0; cell < n; ++cell) {
      if (!in_sample(state * n + cell, share)) continue;
      for_each_swap(order, levels, cell, [&](auto& word) { read(word, survey.wrong_comparison); });
      for_each_move(order, levels, cell, [&](auto& word) { read(word, survey.misread_cell); });
    }

    // As a boot does: a codeword stands, and otherwise the push that explains the word is finished.
    const auto boot = [&](const Order& word) -> std::uint64_t& {
      if (code.decode(word)) return survey.torn_push.other;
      if constexpr (requires { code.decode_torn(word); }) {
        if (const std::optional<Position> torn = code.decode_torn(word)) {
          const bool near = *torn == before || *torn == cursor.position();
          return near ? survey.torn_push.near : survey.torn_push.other;
        }
      }
      return survey.torn_push.unreadable;
    };
    if (!in_sample(state, share)) continue;
    for_each_move(order, levels, cursor.next_push(), [&](const Order& word) {
      if (word != next && word.lies_between(order, next)) ++boot(word);
    });
  }
  return survey;
}

}  // namespace lrmsim
