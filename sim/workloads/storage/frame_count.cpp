#include "sim/workloads/storage/frame_count.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <set>

#include "sim/workloads/cancellation.hpp"
#include "sim/workloads/storage/error_count.hpp"

namespace lrmsim {
namespace {

constexpr int kFurthestDraw = 11;

bool is_whole(double draw) { return draw == std::floor(draw); }

/// Adds the sizes of the bursts of one page, among so many units. Returns the sum of the products
/// of neighbouring ones.
double add_bursts(const WordFormat::Shape& shape, std::span<const WordError> errors,
                  std::size_t page, std::size_t parts_per_unit, std::size_t units,
                  Histogram& sizes) {
  sizes[0] += static_cast<double>(units);
  std::size_t products = 0;
  std::size_t next_unit = 0;
  std::size_t bits_before = 0;
  for (auto error = errors.begin(); error != errors.end();) {
    std::size_t bits = 0;
    const std::size_t unit = error->word / parts_per_unit;
    for (; error != errors.end() && error->word / parts_per_unit == unit; ++error) {
      bits += shape.pages.empty() ? error->bits : wrong_pages(shape, *error) >> page & 1;
    }
    sizes[0] -= 1;
    sizes[static_cast<std::int64_t>(bits)] += 1;
    if (unit == next_unit) products += bits * bits_before;
    next_unit = unit + 1;
    bits_before = bits;
  }
  return static_cast<double>(products);
}

}  // namespace

FrameCount::FrameCount(const StoragePlan& plan)
    : plan_(&plan),
      pages_(std::max<std::size_t>(page_count(plan.format->shape()), 1)),
      inner_cells_(plan.device.reach.earlier_line ? plan.inner_words() * plan.format->shape().cells
                                                  : plan.cells()) {
  const WordFormat::Shape& shape = plan.format->shape();
  const std::size_t part_cells = shape.cells / shape.parts;
  const Reach& reach = plan.device.reach;
  if (std::ranges::any_of(plan.device.models, [](const DeviceSettings::Model& model) {
        const Reach::Lines lines = model.traits.reach.lines;
        return lines == Reach::Lines::kInAgeing || lines == Reach::Lines::kInWriting;
      })) {
    draws_.resize(2 * kFurthestDraw + 1);
    std::iota(draws_.begin(), draws_.end(), -kFurthestDraw);
  }
  turns_ = draws_;
  if (reach.columns > 0) {
    // Neighbours share the cells that couple to them. Nearly all such pairs lie within a run.
    const std::size_t run_cells = 16 * reach.columns;
    parts_per_unit_ =
        std::min((run_cells + part_cells - 1) / part_cells, plan.words_per_line * shape.parts);
  }
  unit_cells_ = parts_per_unit_ * part_cells;
  unit_bits_ = parts_per_unit_ * static_cast<std::size_t>(shape.label_bits) / shape.parts / pages_;

  std::vector<double> offsets = plan.ecc.offsets_v();
  for (const double offset : offsets) {
    places_.push_back(static_cast<std::size_t>(
        std::ranges::count_if(offsets, [&](double other) { return other < offset; })));
  }
  std::ranges::sort(offsets);
  for (const double offset : offsets) {
    std::vector<double> moved;
    for (const float volts : plan.format->read_thresholds()) {
      moved.push_back(volts + offset * plan.ecc.scale(moved.size()));
    }
    reads_.push_back(offset == 0 ? plan.format : plan.format->read_at(moved));
  }
}

double FrameCount::share_of_last_line() const {
  const std::size_t scored = plan_->scored_cells();
  return static_cast<double>(scored - std::min(inner_cells_, scored)) / static_cast<double>(scored);
}

std::vector<FrameKind> FrameCount::kinds() const {
  const double last = share_of_last_line();
  std::vector<FrameKind> kinds;
  if (last < 1) kinds.push_back({1 - last, false});
  if (last > 0) kinds.push_back({last, true});
  return kinds;
}

double FrameCount::units() const {
  return static_cast<double>(plan_->ecc.decoder->frame_bits()) / static_cast<double>(unit_bits_);
}

std::string FrameCount::key(Stratum stratum, std::string_view what) const {
  return fmt::format("frames {} {:d} {} {}", stratum.page, stratum.last_line,
                     stratum.draw - draws_.front(), what);
}

void FrameCount::add_test_lines(double draw, Totals& totals) const {
  Cancellation::check();
  // With four frames' worth of cells, the probit of their chance is good to about a half.
  constexpr double kMostCells = 1 << 17;
  const double cells = std::min(4 * units() * static_cast<double>(unit_cells_), kMostCells);
  const std::size_t word = plan_->format->shape().cells;
  StoragePlan plan = *plan_;
  plan.leave_out_last_line = false;
  plan.words_per_line = (static_cast<std::size_t>(cells) + unit_cells_) / word + 1;
  plan.words = plan.words_per_line * (plan.device.reach.earlier_line ? 2 : 1);
  plan.device.line_draws.assign(plan.lines(), draw);
  // All draws get the same random numbers, which keeps the curve smooth.
  StorageTrial trial(plan, Stream().child("test lines"));
  trial.write();
  trial.age();
  trial.read([&](const StorageTrial::Line& line) {
    add_units(line.states, line.volts, {0, line.index == 1, draw}, totals);
  });
}

std::vector<std::vector<FrameKind>> FrameCount::test_curves(const Totals& totals) const {
  std::vector<std::vector<FrameKind>> curves;
  for (std::size_t page = 0; page < pages_; ++page) {
    // The first read sets the reads of a page, and the best one stands in for them all.
    for (const std::size_t reads : std::set<std::size_t>{1, places_.size()}) {
      for (FrameKind& kind : curves.emplace_back(kinds())) {
        kind.draws = draws_;
        for (const double draw : draws_) {
          const auto sample = [&](std::size_t place) {
            return bursts(totals, {page, kind.last_line, draw}, place);
          };
          const Bursts best =
              sample(std::ranges::min(std::span(places_).first(reads), {}, [&](std::size_t place) {
                return sample(place).errors_per_unit();
              }));
          const Chance chance = plan_->ecc.decoder->fails(best.pmf(), units());
          kind.chances.push_back({chance, chance, chance});
        }
      }
    }
  }
  return curves;
}

void FrameCount::refine_draws() {
  constexpr std::size_t kMostDraws = 96;
  constexpr int kMostHalvings = 14;
  if (draws_.size() == 1) return;
  std::set<double> more(draws_.begin(), draws_.end());
  // A cell's overshoot is a sawtooth in the size of its pulses. Uneven draws cannot all fall
  // between its teeth.
  if (plan_->device.reach.lines == Reach::Lines::kInWriting) {
    for (int draw = -6; draw < 6; ++draw) more.insert(draw + ((draw + 6) * 5 % 9 + 4) / 16.0);
  }
  Totals totals;
  std::vector<std::vector<FrameKind>> curves;
  for (int round = 0; !more.empty(); ++round) {
    for (const double draw : more) add_test_lines(draw, totals);
    more.insert(draws_.begin(), draws_.end());
    draws_.assign(more.begin(), more.end());
    more.clear();
    curves = test_curves(totals);
    for (const std::vector<FrameKind>& kinds : curves) {
      for (const double draw : draws_lacking(kinds)) {
        if (round < kMostHalvings && draws_.size() + more.size() < kMostDraws) more.insert(draw);
      }
    }
  }
  schedule(curves);
}

void FrameCount::schedule(const std::vector<std::vector<FrameKind>>& curves) {
  turns_ = draws_;
  std::stable_partition(turns_.begin(), turns_.end(), is_whole);
  std::vector<double> weights(draws_.size());
  for (const std::vector<FrameKind>& kinds : curves) {
    // The root hedges against the noise of the test cells.
    for (std::size_t i = 0; const double weight : weights_of_draws(kinds))
      weights[i++] += std::sqrt(weight);
  }
  const double each =
      std::accumulate(weights.begin(), weights.end(), 0.0) / static_cast<double>(weights.size());
  for (std::size_t turn = 0; each > 0 && turn < weights.size(); ++turn) {
    for (std::size_t i = 0; i < weights.size(); ++i) {
      if (weights[i] / each > static_cast<double>(turn) + 0.5) turns_.push_back(draws_[i]);
    }
  }
}

void FrameCount::add(const StorageTrial::Line& line, double draw, Totals& totals) const {
  const std::size_t inner =
      std::min(inner_cells_ - std::min(line.first_cell, inner_cells_), line.volts.size());
  add_units(line.states.first(inner), line.volts.first(inner), {0, false, draw}, totals);
  add_units(line.states.subspan(inner), line.volts.subspan(inner), {0, true, draw}, totals);
}

void FrameCount::add_units(std::span<const float> states, std::span<const float> volts,
                           Stratum stratum, Totals& totals) const {
  const WordFormat::Shape& shape = plan_->format->shape();
  const std::size_t units = states.size() / unit_cells_;
  if (units == 0) return;
  const std::size_t parts = units * parts_per_unit_;
  // For each page and cell, a bit for each read that finds it wrong.
  std::vector<std::uint32_t> wrong_at(reads_.size() > 1 ? pages_ * parts : 0);
  std::vector<WordError> errors;
  for (std::size_t place = 0; place < reads_.size(); ++place) {
    errors.clear();
    reads_[place]->score_parts(states, volts, errors);
    std::erase_if(errors, [&](const WordError& error) { return error.word >= parts; });
    for (stratum.page = 0; stratum.page < pages_; ++stratum.page) {
      const std::string name = key(stratum, std::to_string(place));
      const double products =
          add_bursts(shape, errors, stratum.page, parts_per_unit_, units, totals.histograms[name]);
      if (plan_->device.reach.columns > 0)
        totals.moments[name].add(products, static_cast<double>(units - 1));
      if (wrong_at.empty()) continue;
      for (const WordError& error : errors) {
        wrong_at[stratum.page * parts + error.word] |=
            (wrong_pages(shape, error) >> stratum.page & 1) << place;
      }
    }
  }
  for (stratum.page = 0; !wrong_at.empty() && stratum.page < pages_; ++stratum.page) {
    // Bin -1 - i ends at read i, and bin i starts there.
    Histogram& flips = totals.histograms[key(stratum, "flips")];
    for (const std::uint32_t reads : std::span(wrong_at).subspan(stratum.page * parts, parts)) {
      if (reads != 0)
        flips[reads % 2 == 1 ? -std::countr_one(reads) : std::countr_zero(reads)] += 1;
    }
  }
}

void FrameCount::add_block(Stream stream, Totals& totals) const {
  StoragePlan plan = *plan_;
  const Reach& reach = plan.device.reach;
  const std::size_t lines = plan.lines();
  // Where the draw of the next word line matters too, the two share one, and only the first counts.
  const std::size_t group =
      reach.earlier_line && reach.lines != Reach::Lines::kInAgeing && lines > 1 ? 2 : 1;
  // Groups count from the block's end. A trial goes on where the last one stopped, and a last word
  // line that is unlike the others meets all the draws by itself.
  const std::size_t apart = reach.earlier_line || plan.leave_out_last_line ? 1 : 0;
  for (std::size_t line = 0; line < lines; ++line) {
    const std::size_t slot = (lines - 1 - line) / group;
    plan.device.line_draws.push_back(
        turns_[slot < apart
                   ? stream.trial % draws_.size()
                   : (stream.trial * (lines / group - apart) + slot - apart) % turns_.size()]);
  }
  StorageTrial trial(plan, stream);
  trial.write();
  trial.age();
  trial.read([&](const StorageTrial::Line& line) {
    if (line.index + 1 == lines || (lines - line.index) % group == 0)
      add(line, plan.device.line_draws[line.index], totals);
  });
}

Bursts FrameCount::bursts(const Totals& totals, Stratum stratum, std::size_t place) const {
  return {totals.histograms.at(key(stratum, std::to_string(place))).values, unit_bits_};
}

const Moments& FrameCount::products(const Totals& totals, Stratum stratum,
                                    std::size_t place) const {
  return totals.moments.at(key(stratum, std::to_string(place)));
}

FrameCount::Flips FrameCount::flips(const Totals& totals, Stratum stratum) const {
  const Histogram& counts = totals.histograms.at(key(stratum, "flips"));
  const double cells = bursts(totals, stratum, 0).units() * static_cast<double>(unit_cells_);
  Flips found;
  for (std::int64_t place = 0; place < std::ssize(reads_); ++place) {
    found.ending.push_back(counts.at(-1 - place) / cells);
    found.starting.push_back(counts.at(place) / cells);
  }
  return found;
}

}  // namespace lrmsim
