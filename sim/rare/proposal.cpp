#include "sim/rare/proposal.hpp"

#include <algorithm>
#include <functional>

namespace lrmsim {
namespace {

/// Bit k is set if there is a failure mode of kind k.
std::uint64_t kinds_of(const FailureModes& modes) {
  std::uint64_t kinds = 0;
  for (const FailureModes::Mode& mode : modes.all()) kinds |= std::uint64_t{1} << mode.kind;
  return kinds;
}

double total_share(std::span<const Proposal::Component> components, std::uint64_t kinds) {
  double total = 0;
  for (const Proposal::Component& component : components) {
    if ((kinds >> component.kind & 1) != 0) total += component.share;
  }
  return total;
}

std::size_t pick(std::size_t count, Engine& engine) { return count == 1 ? 0 : engine.below(count); }

const FailureModes::Mode& pick_mode(const FailureModes& modes, std::size_t kind, Engine& engine) {
  if (modes.all().size() == 1) return modes.all()[0];
  const auto share = [&](const FailureModes::Mode& mode) {
    return mode.kind == kind ? mode.share : 0;
  };
  double total = 0;
  for (const FailureModes::Mode& mode : modes.all()) total += share(mode);
  const double mark = engine.uniform() * total;
  double sum = 0;
  return *std::ranges::find_if(
      modes.all(), [&](const FailureModes::Mode& mode) { return (sum += share(mode)) > mark; });
}

}  // namespace

Proposal::Proposal(std::vector<RareDraw> axes, std::span<const std::size_t> sides_by_kind)
    : axes_(std::move(axes)) {
  for (std::size_t kind = 0; kind < sides_by_kind.size(); ++kind) {
    add_components(kind, sides_by_kind[kind]);
  }
}

void Proposal::add_components(std::size_t kind, std::size_t sides) {
  constexpr double kWideShare = 0.2;
  std::vector<Component> added;
  const auto add = [&](const std::function<bool(std::size_t)>& is_wide, bool reads_only) {
    Component wide{.kind = kind, .share = kWideShare, .densities = {}};
    Component learner{kind, 1 - kWideShare - kNaturalShare, true, reads_only, {}};
    for (std::size_t i = 0; i < sides * axes_.size(); ++i) {
      const std::size_t axis = i % axes_.size();
      wide.densities.push_back(is_wide(axis) ? std::optional(AxisDensity::flat()) : std::nullopt);
      learner.densities.push_back(wide.densities.back());
      if (is_wide(axis)) {
        wide.per_read &= axes_[axis].per_read;
      } else if (!reads_only) {
        learner.densities.back() = AxisDensity::natural(axes_[axis].distribution);
      }
    }
    added.push_back(std::move(wide));
    added.push_back(std::move(learner));
  };
  // Any one mechanism may dominate, or the noises of a read together, or all at once.
  for (std::size_t only = 0; only < axes_.size(); ++only) {
    add([&](std::size_t axis) { return axis == only; }, false);
  }
  const auto per_read = [&](std::size_t axis) { return axes_[axis].per_read; };
  if (std::any_of(axes_.begin(), axes_.end(), std::mem_fn(&RareDraw::per_read)))
    add(per_read, true);
  if (axes_.size() > 1) add([](std::size_t) { return true; }, false);

  components_.push_back({.kind = kind, .share = kNaturalShare, .densities = {}});
  for (Component& component : added) {
    component.share /= static_cast<double>(added.size()) / 2;
    components_.push_back(std::move(component));
  }
}

Proposal::Choice Proposal::choose(const FailureModes& modes, std::size_t origin,
                                  Engine& engine) const {
  const std::uint64_t kinds = kinds_of(modes);
  double left = engine.uniform() * total_share(components_, kinds);
  Choice choice;
  for (std::size_t i = 0; i < components_.size() && left >= 0; ++i) {
    if ((kinds >> components_[i].kind & 1) == 0) continue;
    choice.component = i;
    left -= components_[i].share;
  }
  choose_again(choice, modes, origin, engine);
  return choice;
}

void Proposal::choose_again(Choice& choice, const FailureModes& modes, std::size_t origin,
                            Engine& engine) const {
  const FailureModes::Mode& mode = pick_mode(modes, components_[choice.component].kind, engine);
  for (std::size_t side = 0; side < 2; ++side) {
    const FailureModes::Group group = modes.group(mode, side);
    if (!group.empty()) choice.cells[side] = origin + group[pick(group.size(), engine)];
  }
}

void Proposal::bias(const Choice& choice, bool per_read, Engine& engine, BiasedDraws& draws) const {
  const auto& densities = components_[choice.component].densities;
  for (std::size_t i = 0; i < densities.size(); ++i) {
    const std::size_t axis = i % axes_.size();
    if (!densities[i] || axes_[axis].per_read != per_read) continue;
    if (float* const value = draws.at(axis, choice.cells[i / axes_.size()])) {
      *value = densities[i]->draw(axes_[axis].distribution, engine);
    }
  }
}

double Proposal::weight(const FailureModes& modes, std::size_t origin, std::size_t cells,
                        BiasedDraws& draws) const {
  const std::size_t axes = axes_.size();
  // Kept between calls, as a word may be a single cell.
  thread_local std::vector<std::optional<AxisDensity::Place>> places;
  thread_local std::vector<double> ratios;
  places.assign(axes * cells, std::nullopt);
  for (std::size_t axis = 0; axis < axes; ++axis) {
    for (std::size_t cell = 0; cell < cells; ++cell) {
      if (const float* const value = draws.at(axis, origin + cell)) {
        places[axis * cells + cell] = AxisDensity::locate(axes_[axis].distribution, *value);
      }
    }
  }

  const std::uint64_t kinds = kinds_of(modes);
  double mixture = 0;
  for (const Component& component : components_) {
    if ((kinds >> component.kind & 1) == 0 || component.share == 0) continue;
    ratios.assign(2 * cells, 1);  // Of each cell, were it chosen on each side.
    for (std::size_t i = 0; i < component.densities.size(); ++i) {
      if (!component.densities[i]) continue;
      const auto* const place = &places[i % axes * cells];
      double* const ratio = &ratios[i / axes * cells];
      for (std::size_t cell = 0; cell < cells; ++cell) {
        if (place[cell]) ratio[cell] *= component.densities[i]->ratio(*place[cell]);
      }
    }
    double total = 0;
    double count = 0;
    for (const FailureModes::Mode& mode : modes.all()) {
      if (mode.kind != component.kind) continue;
      double product = 1;
      for (std::size_t side = 0; side < 2; ++side) {
        const FailureModes::Group group = modes.group(mode, side);
        double sum = group.empty() ? 1 : 0;
        for (const std::uint32_t cell : group) sum += ratios[side * cells + cell];
        product *= group.size() > 1 ? sum / static_cast<double>(group.size()) : sum;
      }
      total += mode.share * product;
      count += mode.share;
    }
    mixture += component.share * total / count;
  }
  return total_share(components_, kinds) / mixture;
}

}  // namespace lrmsim
