#include "core/code/rewrite.hpp"

#include <algorithm>

#include "core/code/block_pattern.hpp"
#include "core/short_vector.hpp"

namespace lrmsim {

Neighbourhood::Neighbourhood(const Lrm& lrm, std::size_t block_size)
    : m(block_size), lead(m - information_digits(lrm, m)), cells(lead + m + lrm.t() - lrm.s()) {
  for (std::uint32_t left = 0; left < lead + m; ++left) {
    for (std::uint32_t distance = 1; distance <= lrm.reach(left); ++distance) {
      pairs.push_back({left, left + distance});
    }
  }
}

Rewrite::Rewrite(const Neighbourhood& around)
    : around_(&around), cells_(around.cells), moments_(around.m + 1) {
  // Of two comparable cells, the one pushed later is higher. This block's last plan is the oldest,
  // and both neighbours' plans pushed the cells outside it from left to right.
  const auto m = static_cast<std::uint32_t>(around.m);
  const auto first = static_cast<std::uint32_t>(around.lead - 1);
  for (std::uint32_t cell = 0; cell < cells_.size(); ++cell) cells_[cell] = {m + cell, m};
  cells_[first] = {0, 0};
  cells_[first + m - 1] = {m - 1, m - 1};
  moments_[0].cell = first;
  moments_[m - 1].cell = first + m - 1;
}

// A plan pushes a cell at most once, so a comparison flips at most twice. If the lower cell is
// pushed first, it flips then, and back when the higher one is pushed. If the higher is pushed
// first, it flips for good when the lower one is.
inline Rewrite::Flip Rewrite::flip_of(Neighbourhood::Pair pair) const {
  const Cell left = cells_[pair.left];
  const Cell right = cells_[pair.right];
  const bool above = left.height > right.height;
  const std::uint32_t lower = above ? right.time : left.time;
  const std::uint32_t higher = above ? left.time : right.time;
  return {above, lower, higher > lower ? higher : static_cast<std::uint32_t>(around_->m)};
}

void Rewrite::plan(std::span<const std::uint32_t> old_pushes,
                   std::span<const std::uint32_t> new_pushes) {
  const auto m = static_cast<std::uint32_t>(around_->m);
  const auto lead = static_cast<std::uint32_t>(around_->lead);
  for (std::uint32_t time = 1; time + 1 < m; ++time) {
    cells_[lead + old_pushes[time - 1]].height = time;
    cells_[lead + new_pushes[time - 1]].time = time;
    moments_[time].cell = lead + new_pushes[time - 1];
  }
  for (std::uint32_t time = 0; time < m; ++time) {
    moments_[time].earliest = moments_[time].latest = time;
  }
  for (const Neighbourhood::Pair pair : around_->pairs) {
    const Flip flip = flip_of(pair);
    moments_[flip.made].latest = std::max(moments_[flip.made].latest, flip.undone);
    moments_[flip.undone].earliest = std::min(moments_[flip.undone].earliest, flip.made);
  }
  steps_ = 0;
  for (std::uint32_t done = 0; done < m; ++done) {
    done = last_appearance(done);
    moments_[steps_++].resume = done;
  }
}

/// A run of pushes restores a state if it undoes every flip that it makes, and no other.
std::uint32_t Rewrite::last_appearance(std::uint32_t from) const {
  std::uint32_t last = from;
  std::uint32_t open_until = from;
  // The plan's last push is never undone, so the loop ends there at the latest.
  for (std::uint32_t time = from;; ++time) {
    open_until = std::max(open_until, moments_[time].latest);
    if (open_until == around_->m || moments_[time].earliest < from) return last;
    if (open_until == time) last = time + 1;
  }
}

std::optional<std::size_t> Rewrite::find(const Order& order, std::size_t origin) const {
  // Each push changes the number of comparisons that differ from `order`. Sum those changes.
  const std::size_t n = order.lrm().n();
  ShortVector<std::int32_t, 64> changes(moments_.size());
  std::int32_t mismatches = 0;
  for (const Neighbourhood::Pair pair : around_->pairs) {
    const Flip flip = flip_of(pair);
    const std::size_t cell = origin + pair.left;
    const bool differs =
        order.above(cell < n ? cell : cell - n, pair.right - pair.left) != flip.above;
    mismatches += differs;
    changes[flip.made] += differs ? -1 : 1;
    changes[flip.undone] -= differs ? -1 : 1;
  }
  std::uint32_t done = 0;
  for (std::size_t step = 0; step < steps_; ++step) {
    for (; done < moments_[step].resume; ++done) mismatches += changes[done];
    if (mismatches == 0) return step;
  }
  return std::nullopt;
}

}  // namespace lrmsim
