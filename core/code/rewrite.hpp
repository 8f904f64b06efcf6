#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/code/lrm.hpp"
#include "core/code/order.hpp"

namespace lrmsim {

/// The cells that one block's rewrite can affect, which are alike for every block. They are
/// numbered from the first non-information cell of the block to the left.
struct Neighbourhood {
  struct Pair {
    std::uint32_t left, right;
  };

  Neighbourhood(const Lrm& lrm, std::size_t block_size);

  std::size_t m;
  std::size_t lead;         ///< The number of the block's own first cell.
  std::size_t cells;        ///< Runs into the block to the right.
  std::vector<Pair> pairs;  ///< The comparisons of every cell up to the block's last.
};

/// The way from one anchor to the next. Its plan is Algorithm 1: the last cell of the block to the
/// left, the block's body, then its next-to-last cell. Its steps are the pushes that remain when
/// each state goes on from its last appearance in the plan.
class Rewrite {
 public:
  /// `around` must outlive this object and its copies.
  explicit Rewrite(const Neighbourhood& around);

  /// Takes the orders in which the body was last pushed, and is to be pushed now. Takes O(m t)
  /// time, and O(m) more for each step at worst; allocates nothing.
  void plan(std::span<const std::uint32_t> old_pushes, std::span<const std::uint32_t> new_pushes);

  std::size_t steps() const { return steps_; }

  /// The cell to push after `step` steps, as numbered in the neighbourhood.
  std::size_t push(std::size_t step) const { return moments_[moments_[step].resume].cell; }

  /// The step after which the neighbourhood, which starts at cell `origin`, stands as in `order`.
  std::optional<std::size_t> find(const Order& order, std::size_t origin) const;

 private:
  struct Cell {
    std::uint32_t height;  ///< At the anchor; only the order matters.
    std::uint32_t time;    ///< Its place in the plan, or m if it has none.
  };

  /// Entry p describes the plan's push p, but `resume` belongs to step p.
  struct Moment {
    std::uint32_t cell;
    std::uint32_t earliest, latest;  ///< The times of the pushes that it undoes or that undo it.
    std::uint32_t resume;            ///< The place in the plan from which the step goes on.
  };

  /// The course of one comparison. A time of m means never.
  struct Flip {
    bool above;  ///< At the anchor.
    std::uint32_t made, undone;
  };

  Flip flip_of(Neighbourhood::Pair pair) const;
  std::uint32_t last_appearance(std::uint32_t from) const;

  const Neighbourhood* around_;
  std::vector<Cell> cells_;
  std::vector<Moment> moments_;
  std::size_t steps_ = 0;
};

}  // namespace lrmsim
