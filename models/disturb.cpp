#include "models/disturb.hpp"

#include <cmath>

#include "core/math/portable.hpp"

namespace lrmsim {

void Disturb::declare(Parameters& p) {
  p.number({"rate_v", "What one read or pulse adds to an unworn median cell at reference_v."},
           rate_v_, {0, 1});
  p.number({"reference_v", "The voltage at which rate_v holds."}, reference_v_, kAnyVoltage);
  p.number({"falloff_v", "A cell this much higher is disturbed e times more slowly."}, falloff_v_,
           {0.001, 1000});
  p.number({"cell_sigma", "Standard deviation of the logarithm of the rate, from cell to cell."},
           cell_sigma_, {0, 3});
  p.choice({"drawn", "Whether a cell keeps its factor for life, or draws it at each erase."},
           drawn_at_each_erase_, {"for_life", "at_each_erase"});
  growth_.declare(p);
}

std::vector<RareDraw> Disturb::steerable_factors() const {
  if (cell_sigma_ == 0) return {};
  if (drawn_at_each_erase_) return {{.name = draws_.name(), .linear = false}};
  throw InputError(
      "its spread between cells, cell_sigma, can be steered only with `drawn: at_each_erase`");
}

void Disturb::start(const Cells& cells, Stream stream) {
  draws_.start(stream);
  if (!drawn_at_each_erase_) proneness_ = lognormal_factors(cells.size(), cell_sigma_, stream);
}

void Disturb::erased(const Cells& cells) {
  if (drawn_at_each_erase_) draws_.take_all(cells, normals_);
  growth_.update(cells);
  block_dose_ = 0;
  line_dose_.assign(cells.lines(), 0);
  settled_v_.assign(cells.size(), 0);
  counted_.assign(cells.size(), 0);
}

double Disturb::rise(double linear_v, double volts) const {
  const double push = linear_v / falloff_v_;
  const double depth = (reference_v_ - volts) / falloff_v_;
  // Both are ln(1 + push * exp(depth)), each in the form that cannot overflow.
  return falloff_v_ * (depth < 0 ? portable::log(1 + push * portable::exp(depth))
                                 : depth + portable::log(portable::exp(-depth) + push));
}

float Disturb::shift(const Cells& cells, std::size_t cell) const {
  const double doses = dose(cells, cell) - counted_[cell];
  if (doses <= 0) return settled_v_[cell];
  const double proneness =
      drawn_at_each_erase_ ? portable::exp(cell_sigma_ * normals_[cell]) : proneness_[cell];
  return static_cast<float>(settled_v_[cell] + rise(doses * rate_v_ * proneness * growth_.of(cell),
                                                    double{cells.volts[cell]} + settled_v_[cell]));
}

void Disturb::integrate_doses(double doses, double wear, Mixture& mixture) const {
  if (mixture.stage == Mixture::Stage::kWriting || doses == 0) return;
  constexpr double kStep = 0.3;
  constexpr double kOwnSigma = kOverlap * kStep;
  constexpr double kNegligibleV = 0.002;  // Rises within this of one another share a part.
  const double median_v = doses * rate_v_ * growth_.at(wear);
  std::vector<Abscissa> factors =
      normal_abscissas(-4, 6.5, kStep, std::sqrt(1 - kOwnSigma * kOwnSigma));
  for (Abscissa& factor : factors) factor.value = portable::exp(cell_sigma_ * factor.value);

  std::vector<Part> rises;  // Of the cells that were written at one voltage.
  mixture.split([&](const Part& part, std::vector<Part>& into) {
    if (rises.empty() || rises[0].written_v != part.written_v) {
      rises.clear();
      double least = 0;
      for (const auto& [factor, weight] : factors) {
        const double centre_v = rise(median_v * factor, part.written_v);
        // Lower cells rise more. That squeezes the part, and its curve lifts the mean.
        const double slope = portable::exp(-centre_v / falloff_v_) - 1;
        const double volts =
            centre_v - part.written_variance * slope * (1 + slope) / (2 * falloff_v_);
        if (rises.empty()) least = volts;
        if (!rises.empty() && volts - least < kNegligibleV) {
          rises[0].weight += weight;
          rises[0].mean_v += (volts - rises[0].mean_v) * weight / rises[0].weight;
          continue;
        }
        // Each abscissa also stands for the factors near it.
        const double sigma = kOwnSigma * cell_sigma_ * falloff_v_ * slope;
        rises.push_back({weight, volts, sigma * sigma + part.stretch(slope), part.written_v});
      }
    }
    for (const Part& one : rises) {
      into.push_back(part.portion(one.weight, one.mean_v, one.variance));
    }
  });
}

void Disturb::gaining(const Cells& cells, std::size_t first, std::span<const float> gain) {
  for (std::size_t i = 0; i < gain.size(); ++i) {
    if (gain[i] == 0) continue;
    settled_v_[first + i] = shift(cells, first + i);
    counted_[first + i] = dose(cells, first + i);
  }
}

void Disturb::drift(const Cells& cells, std::size_t first, std::span<float> volts) const {
  for (std::size_t i = 0; i < volts.size(); ++i) volts[i] += shift(cells, first + i);
}

}  // namespace lrmsim
