#include "sim/rare/learner.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/stats/intervals.hpp"

namespace lrmsim {
namespace {

constexpr std::uint8_t kNoBin = AxisDensity::kBins;

/// At first a few errors hold all the weight. Taking roots of the weights until enough of them
/// count moves a component part of the way, instead of onto one lucky sample.
std::vector<double> tempered(std::vector<double> weights) {
  const double wanted = std::min(static_cast<double>(weights.size()) / 4, 100.0);
  const double heaviest = *std::max_element(weights.begin(), weights.end());
  for (double& weight : weights) weight /= heaviest;
  constexpr int kMostRoots = 12;
  for (int roots = 0; roots < kMostRoots; ++roots) {
    Moments moments;
    for (const double weight : weights) moments.add(weight, 1);
    if (effective_sample_size(moments) >= wanted) break;
    for (double& weight : weights) weight = std::sqrt(weight);
  }
  return weights;
}

}  // namespace

void Learner::add_error(const Proposal::Choice& choice, BiasedDraws& draws, double weight) {
  const Proposal::Component& component = proposal_->components()[choice.component];
  if (!component.learns || weight == 0) return;
  const std::vector<RareDraw>& axes = proposal_->axes();
  Found& found = found_[choice.component];
  found.weights.push_back(weight);
  for (std::size_t i = 0; i < component.densities.size(); ++i) {
    const std::size_t axis = i % axes.size();
    const float* const value = draws.at(axis, choice.cells[i / axes.size()]);
    found.bins.push_back(
        value == nullptr
            ? kNoBin
            : static_cast<std::uint8_t>(AxisDensity::locate(axes[axis].distribution, *value).bin));
  }
}

void Learner::reshape(Proposal::Component& component, const Found& found) const {
  constexpr std::size_t kLeastErrors = 12;
  if (found.weights.size() < kLeastErrors) return;
  const std::vector<double> weights = tempered(found.weights);
  const std::size_t width = component.densities.size();
  for (std::size_t i = 0; i < width; ++i) {
    if (!component.densities[i]) continue;
    AxisDensity::Masses masses{};
    for (std::size_t error = 0; error < weights.size(); ++error) {
      const std::uint8_t bin = found.bins[error * width + i];
      if (bin != kNoBin) masses[bin] += weights[error];
    }
    component.densities[i] = component.densities[i]->towards(masses);
  }
}

void Learner::reshare(std::optional<std::size_t> kind, bool last) {
  std::vector<Proposal::Component>& components = proposal_->components();
  std::vector<std::pair<std::size_t, double>> carried;
  double total = 0;
  double pool = 0;
  for (std::size_t i = 0; i < components.size(); ++i) {
    if ((kind && components[i].kind != *kind) || !components[i].learns) continue;
    carried.emplace_back(i,
                         std::accumulate(found_[i].weights.begin(), found_[i].weights.end(), 0.0));
    total += carried.back().second;
    pool += components[i].share;
  }
  if (total == 0) return;
  // While it is learning, every component needs samples of its own.
  const double even = last ? 0.2 : 0.7;
  for (const auto& [i, weight] : carried) {
    components[i].share =
        pool * (even / static_cast<double>(carried.size()) + (1 - even) * weight / total);
  }
}

void Learner::improve(bool last) {
  std::vector<Proposal::Component>& components = proposal_->components();
  for (std::size_t i = 0; i < components.size(); ++i) reshape(components[i], found_[i]);
  if (across_kinds_) return reshare(std::nullopt, last);
  for (std::size_t kind = 0; kind <= components.back().kind; ++kind) reshare(kind, last);
}

}  // namespace lrmsim
