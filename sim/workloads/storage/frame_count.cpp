#include "sim/workloads/storage/frame_count.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "sim/workloads/storage/error_count.hpp"
#include "sim/workloads/storage/line_average.hpp"

namespace lrmsim {
namespace {

std::string frame_key(FrameCount::Stratum stratum, std::string_view what) {
  return fmt::format("frames {} {:d} {} {}", stratum.page, stratum.last_line, stratum.draw, what);
}

std::size_t models_with(const DeviceSettings& device, LineEffect effect) {
  return static_cast<std::size_t>(std::ranges::count(
      device.models, effect, [](const auto& model) { return model.prototype->line_effect(); }));
}

/// Adds the sizes of the clumps of one page, among so many units.
void add_clumps(const WordFormat::Shape& shape, std::span<const WordError> errors, std::size_t page,
                std::size_t parts_per_unit, std::size_t units, Histogram& sizes) {
  sizes[0] += static_cast<double>(units);
  for (auto error = errors.begin(); error != errors.end();) {
    std::size_t bits = 0;
    for (const std::size_t unit = error->word / parts_per_unit;
         error != errors.end() && error->word / parts_per_unit == unit; ++error) {
      bits += shape.pages.empty() ? error->bits : wrong_pages(shape, *error) >> page & 1;
    }
    sizes[0] -= 1;
    sizes[static_cast<std::int64_t>(bits)] += 1;
  }
}

}  // namespace

FrameCount::FrameCount(const StoragePlan& plan)
    : plan_(&plan),
      pages_(std::max<std::size_t>(page_count(plan.format->shape()), 1)),
      draws_(models_with(plan.device, LineEffect::kFactor) > 0 ? kLineDraws : 1),
      inner_cells_(links_word_lines(plan.device) ? plan.inner_words() * plan.format->shape().cells
                                                 : plan.cells()) {
  const WordFormat::Shape& shape = plan.format->shape();
  const std::size_t part_cells = shape.cells / shape.parts;
  if (plan.device.has("coupling")) {
    // Neighbours share the cells that couple to them. Nearly all such pairs lie within a run.
    constexpr std::size_t kRunCells = 16;
    parts_per_unit_ =
        std::min((kRunCells + part_cells - 1) / part_cells, plan.words_per_line * shape.parts);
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

bool FrameCount::lines_are_told_apart() const {
  return models_with(plan_->device, LineEffect::kFactor) <= 1 &&
         models_with(plan_->device, LineEffect::kOther) == 0;
}

void FrameCount::add(const StorageTrial::Line& line, std::size_t draw, Totals& totals) const {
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
      add_clumps(shape, errors, stratum.page, parts_per_unit_, units,
                 totals.histograms[frame_key(stratum, std::to_string(place))]);
      if (wrong_at.empty()) continue;
      for (const WordError& error : errors) {
        wrong_at[stratum.page * parts + error.word] |=
            (wrong_pages(shape, error) >> stratum.page & 1) << place;
      }
    }
  }
  for (stratum.page = 0; !wrong_at.empty() && stratum.page < pages_; ++stratum.page) {
    // Bin -1 - i ends at read i, and bin i starts there.
    Histogram& flips = totals.histograms[frame_key(stratum, "flips")];
    for (const std::uint32_t reads : std::span(wrong_at).subspan(stratum.page * parts, parts)) {
      if (reads != 0)
        flips[reads % 2 == 1 ? -std::countr_one(reads) : std::countr_zero(reads)] += 1;
    }
  }
}

void FrameCount::add_block(Stream stream, Totals& totals) const {
  // A trial goes on where the last one stopped. As the draws are a prime number, each word line
  // meets them all.
  const std::size_t stride = std::max<std::size_t>(plan_->lines() % draws_, 1);
  const auto draw_of = [&](std::size_t line) { return (line + stream.trial * stride) % draws_; };
  StoragePlan plan = *plan_;
  for (std::size_t line = 0; line < plan.lines(); ++line) {
    plan.device.line_draws.push_back(line_draw(draw_of(line)));
  }
  StorageTrial trial(plan, stream);
  trial.write();
  trial.age();
  trial.read([&](const StorageTrial::Line& line) { add(line, draw_of(line.index), totals); });
}

Clumps FrameCount::clumps(const Totals& totals, Stratum stratum, std::size_t place) const {
  return {totals.histograms.at(frame_key(stratum, std::to_string(place))).values, unit_bits_};
}

FrameCount::Flips FrameCount::flips(const Totals& totals, Stratum stratum) const {
  const Histogram& counts = totals.histograms.at(frame_key(stratum, "flips"));
  const double cells = clumps(totals, stratum, 0).units() * static_cast<double>(unit_cells_);
  Flips found;
  for (std::int64_t place = 0; place < std::ssize(reads_); ++place) {
    found.ending.push_back(counts.at(-1 - place) / cells);
    found.starting.push_back(counts.at(place) / cells);
  }
  return found;
}

}  // namespace lrmsim
