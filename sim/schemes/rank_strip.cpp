#include "sim/schemes/rank_strip.hpp"

#include <algorithm>

#include "models/block.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sim/schemes/rank_strip.cpp"
#include <hwy/foreach_target.h>

#include "models/injection-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace lrmsim::HWY_NAMESPACE {
namespace {

using Columns = RankStrip::Columns;
using Volts = hn::Vec<Floats>;

/// Calls body(index, in_state, top) for each cell: the lanes in which it has `state`, and the
/// highest of `values` among its rivals. The body may change `values` in those lanes.
template <class Body>
HWY_INLINE void for_state(const Columns& strip, int state, const float* values, const Body& body) {
  constexpr std::size_t kRow = RankStrip::kParts;
  const Floats d;
  const float* const states = strip.states.data();
  const std::span<const RankRule::Rivals> all = strip.rule->rivals;
  const auto wanted = hn::Set(d, static_cast<float>(state));
  for (std::size_t part = 0; part < strip.parts; part += hn::Lanes(d)) {
    RankRule::Rivals known;
    auto top = hn::Set(d, Block::kInhibit);
    for (std::size_t cell = 0; cell < all.size(); ++cell) {
      if (all[cell] != known) {
        known = all[cell];
        top = hn::Set(d, Block::kInhibit);
        // From the right, so that the cells which the body has just changed come late.
        for (std::size_t rival = known.end; rival > known.first; --rival) {
          top = hn::Max(top, hn::LoadU(d, values + kRow * (rival - 1) + part));
        }
      }
      const std::size_t i = kRow * cell + part;
      body(i, hn::Eq(hn::LoadU(d, states + i), wanted), top);
    }
  }
}

/// The target of a cell of the lowest state. A chain too short to fill the window hangs from its
/// top.
HWY_INLINE Volts foot_target(const Columns& strip, std::size_t i) {
  const Floats d;
  const RankRule& rule = *strip.rule;
  const auto floor = hn::Set(d, rule.floor_v);
  if (!rule.spreads) return floor;
  const auto above = hn::LoadU(d, &strip.above[i]);
  const auto foot = hn::Sub(hn::Set(d, rule.top_v), hn::Mul(above, hn::Set(d, rule.widest_gap_v)));
  return hn::IfThenElse(hn::Gt(above, hn::Zero(d)), hn::Max(foot, floor), floor);
}

/// The target of a cell that must exceed `below`. When spreading, it and the cells above it share
/// the room that is left, so that their gaps come out even once each has overshot.
HWY_INLINE Volts upper_target(const Columns& strip, std::size_t i, Volts below) {
  const Floats d;
  const RankRule& rule = *strip.rule;
  const auto least = hn::Add(below, hn::Set(d, rule.least_gap_v));
  if (!rule.spreads) return least;
  const auto top = hn::Set(d, rule.top_v);
  const auto overshoot = hn::Set(d, rule.overshoot_v);
  const auto room = hn::Sub(hn::Add(top, overshoot), below);
  const auto even = hn::Sub(hn::Mul(room, hn::LoadU(d, &strip.shares[i])), overshoot);
  const auto gap = hn::Min(even, hn::Set(d, rule.widest_gap_v));
  return hn::Max(hn::Min(hn::Add(below, gap), top), least);
}

HWY_INLINE Volts target_of(const Columns& strip, int state, std::size_t i, Volts below) {
  return state == 0 ? foot_target(strip, i) : upper_target(strip, i, below);
}

}  // namespace

void count_above(Columns& strip) {
  const Floats d;
  float* const above = strip.above.data();
  std::ranges::fill(strip.above, -1.0F);
  for (int state = strip.last_state; state >= 0; --state) {
    for_state(strip, state, above, [&](std::size_t i, auto in_state, Volts most) HWY_ATTR {
      const auto count = hn::Max(hn::Add(most, hn::Set(d, 1.0F)), hn::Zero(d));
      hn::StoreU(hn::IfThenElse(in_state, count, hn::LoadU(d, above + i)), d, above + i);
    });
  }
  for_lanes(strip.above.size(), [&](auto lanes, std::size_t i) HWY_ATTR {
    const auto one = hn::Set(lanes, 1.0F);
    const auto cells = hn::Max(hn::Add(hn::LoadU(lanes, above + i), one), one);
    hn::StoreU(hn::Div(one, cells), lanes, &strip.shares[i]);
  });
}

void aim_state(Columns& strip, int state) {
  for_lanes(strip.written.size(), [&](auto d, std::size_t i) HWY_ATTR {
    const auto done = hn::Lt(hn::LoadU(d, &strip.states[i]), hn::Set(d, static_cast<float>(state)));
    const auto sensed = hn::LoadU(d, &strip.volts[i]);
    hn::StoreU(hn::IfThenElse(done, sensed, hn::Set(d, Block::kInhibit)), d, &strip.written[i]);
  });
  const Floats d;
  for_state(strip, state, strip.written.data(),
            [&](std::size_t i, auto in_state, Volts below) HWY_ATTR {
              const auto target = target_of(strip, state, i, below);
              hn::StoreU(hn::IfThenElse(in_state, target, hn::Set(d, Block::kInhibit)), d,
                         &strip.targets[i]);
            });
}

void foresee_states(Columns& strip, PulseLimits limits) {
  const Floats d;
  float* const written = strip.written.data();
  float* const targets = strip.targets.data();
  const float* const volts = strip.volts.data();
  const float* const steps = strip.steps.data();
  std::ranges::fill(strip.written, Block::kInhibit);
  for (int state = 0; state <= strip.last_state; ++state) {
    // Two loops, or each cell would wait for its neighbour's division.
    for_state(strip, state, written, [&](std::size_t i, auto in_state, Volts below) HWY_ATTR {
      const auto target = target_of(strip, state, i, below);
      hn::StoreU(hn::IfThenElse(in_state, target, hn::LoadU(d, targets + i)), d, targets + i);
    });
    if (state == strip.last_state) break;
    const auto wanted = hn::Set(d, static_cast<float>(state));
    const float* const states = strip.states.data();
    for (std::size_t i = 0, end = strip.states.size(); i < end; i += hn::Lanes(d)) {
      const auto start = hn::LoadU(d, volts + i);
      auto pulses = hn::Zero(d);
      const auto gain =
          exact_gain(d, limits, start, hn::LoadU(d, steps + i), hn::LoadU(d, targets + i), pulses);
      const auto in_state = hn::Eq(hn::LoadU(d, states + i), wanted);
      hn::StoreU(hn::IfThenElse(in_state, hn::Add(start, gain), hn::LoadU(d, written + i)), d,
                 written + i);
    }
  }
}

}  // namespace lrmsim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lrmsim {

HWY_EXPORT(count_above);
HWY_EXPORT(aim_state);
HWY_EXPORT(foresee_states);

RankStrip::RankStrip(const RankRule& rule) : columns_{.rule = &rule} {
  Columns& c = columns_;
  for (FloatArray* array : {&c.states, &c.written, &c.volts, &c.steps, &c.targets}) {
    array->assign(kParts * rule.rivals.size(), 0);
  }
  if (rule.spreads) c.above = c.shares = c.states;
}

void RankStrip::to_columns(const float* line, FloatArray& columns) const {
  const std::size_t size = columns_.rule->rivals.size();
  for (std::size_t part = 0; part < columns_.parts; ++part) {
    for (std::size_t cell = 0; cell < size; ++cell) columns[kParts * cell + part] = *line++;
  }
}

void RankStrip::give_targets(float* targets) const {
  const std::size_t size = columns_.rule->rivals.size();
  for (std::size_t part = 0; part < columns_.parts; ++part) {
    for (std::size_t cell = 0; cell < size; ++cell) {
      *targets++ = columns_.targets[kParts * cell + part];
    }
  }
}

void RankStrip::load(std::span<const float> states) {
  columns_.parts = states.size() / columns_.rule->rivals.size();
  columns_.last_state = static_cast<int>(highest(states));
  to_columns(states.data(), columns_.states);
  if (columns_.rule->spreads) HWY_DYNAMIC_DISPATCH(count_above)(columns_);
}

void RankStrip::aim(int state, const float* sensed, float* targets) {
  if (state > columns_.last_state) {
    std::fill_n(targets, columns_.parts * columns_.rule->rivals.size(), Block::kInhibit);
    return;
  }
  to_columns(sensed, columns_.volts);
  HWY_DYNAMIC_DISPATCH(aim_state)(columns_, state);
  give_targets(targets);
}

void RankStrip::foresee(const float* volts, const float* steps, PulseLimits limits,
                        float* targets) {
  to_columns(volts, columns_.volts);
  to_columns(steps, columns_.steps);
  HWY_DYNAMIC_DISPATCH(foresee_states)(columns_, limits);
  give_targets(targets);
}

}  // namespace lrmsim
#endif
