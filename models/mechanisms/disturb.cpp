#include "models/mechanisms/disturb.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/math/portable.hpp"
#include "models/kernels/disturb_kernel.hpp"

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

std::vector<RareDraw> Disturb::biasable_factors() const {
  if (cell_sigma_ == 0) return {};
  if (drawn_at_each_erase_) return {{.name = normals_.name(), .linear = false}};
  throw InputError(
      "its spread between cells, cell_sigma, can be biased only with `drawn: at_each_erase`");
}

void Disturb::start(const Cells& cells, Stream stream) {
  cells_ = cells.size();
  normals_.start(stream);
  if (!drawn_at_each_erase_) normals_.redraw(cells);
}

void Disturb::erased(const Cells& cells) {
  if (drawn_at_each_erase_) normals_.redraw(cells);
  growth_.update(cells);
  block_dose_ = 0;
  line_dose_.assign(cells.lines(), 0);
  settled_v_.clear();
  counted_.clear();
}

void Disturb::tell_cells_apart() {
  settled_v_.resize(cells_);
  counted_.resize(cells_);
}

void Disturb::dose_block(double doses) {
  tell_cells_apart();
  block_dose_ += doses;
}

void Disturb::dose_line(std::size_t line, double doses) {
  tell_cells_apart();
  line_dose_[line] += doses;
}

void Disturb::spare(std::size_t cell, double doses) {
  tell_cells_apart();
  counted_[cell] += doses;
}

double Disturb::rise(double linear_v, double volts) const {
  const double push = linear_v / falloff_v_;
  const double depth = (reference_v_ - volts) / falloff_v_;
  // Both are ln(1 + push * exp(depth)), each in the form that cannot overflow.
  return falloff_v_ * (depth < 0 ? portable::log(1 + push * portable::exp(depth))
                                 : depth + portable::log(portable::exp(-depth) + push));
}

void Disturb::rises(const Cells& cells, std::size_t first, std::span<float> volts,
                    double more_doses) const {
  for (std::size_t done = 0, line = first / cells.per_line; done < volts.size(); ++line) {
    const double doses = block_dose_ + line_dose_[line] + more_doses;
    const std::size_t end = std::min((line + 1) * cells.per_line - first, volts.size());
    for (; done < end; ++done) volts[done] = static_cast<float>(doses - counted_[first + done]);
  }
  doses_to_rises(
      {static_cast<float>(rate_v_), static_cast<float>(reference_v_),
       static_cast<float>(falloff_v_), static_cast<float>(cell_sigma_), growth_.excess_from(first),
       cell_sigma_ > 0 ? normals_.at(first, volts.size()) : nullptr, &cells.volts[first],
       &settled_v_[first]},
      volts);
}

void Disturb::bound_rise(const Cells& cells, double doses, std::size_t first,
                         std::span<float> bounds) const {
  if (counted_.empty()) return no_bound(bounds);
  std::vector<float> risen(bounds.size());
  rises(cells, first, risen, doses);
  add_scaled(bounds, {1}, risen.data());
  rises(cells, first, risen);
  add_scaled(bounds, {-1}, risen.data());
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
  for_chunks(counted_.empty() ? 0 : gain.size(), [&](std::size_t offset, std::size_t count) {
    std::array<float, kChunk> risen;
    rises(cells, first + offset, {risen.data(), count});
    for (std::size_t i = offset; i < offset + count; ++i) {
      if (gain[i] == 0) continue;
      settled_v_[first + i] += risen[i - offset];
      counted_[first + i] = dose(cells, first + i);
    }
  });
}

void Disturb::drift(const Cells& cells, std::size_t first, std::span<float> volts) const {
  for_chunks(counted_.empty() ? 0 : volts.size(), [&](std::size_t offset, std::size_t count) {
    std::array<float, kChunk> risen;
    rises(cells, first + offset, {risen.data(), count});
    const float* const settled = &settled_v_[first + offset];
    float* const moved = &volts[offset];
    for (std::size_t i = 0; i < count; ++i) moved[i] += risen[i] + settled[i];
  });
}

}  // namespace lrmsim
