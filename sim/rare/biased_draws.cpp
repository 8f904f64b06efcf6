#include "sim/rare/biased_draws.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace lrmsim {

std::vector<RareDraw> biasable_draws(const DeviceSettings& device) {
  if (device.has_coarse_pulses()) {
    throw InputError(
        "the rare-error estimator does not know where coarse pulses leave a cell; remove "
        "device.program.coarse_step_v, or use plain");
  }
  if (device.offset_sigma_v > 0) {
    throw InputError(
        "the rare-error estimator cannot bias the offsets of comparators; set "
        "device.read.offset_sigma_v to 0, or use plain");
  }
  if (!device.programs_in_closed_form()) {
    throw InputError(
        "the rare-error estimator cannot bias the noise of single pulses and verifies; set "
        "device.program.verify to exact and step_sigma_v to 0, or use plain");
  }
  std::vector<RareDraw> draws{kEraseDraw};
  for (const DeviceSettings::Model& model : device.models) {
    try {
      for (const RareDraw& draw : model.prototype->rare_draws()) draws.push_back(draw);
    } catch (const InputError& error) {
      throw InputError(
          fmt::format("the rare-error estimator cannot treat device.{}: {}; turn it "
                      "off, or use plain",
                      model.section, error.what()));
    }
  }
  return draws;
}

BiasedDraws::BiasedDraws(std::span<const RareDraw> axes, std::size_t cells, std::size_t per_line,
                         Stream stream)
    : axes_(axes), cells_(cells), per_line_(per_line) {
  for (const RareDraw& axis : axes) {
    const auto found = std::find_if(sources_.begin(), sources_.end(),
                                    [&](const Source& source) { return source.name == axis.name; });
    source_of_.push_back(static_cast<std::size_t>(found - sources_.begin()));
    if (found != sources_.end()) continue;
    sources_.push_back({axis.name, axis.per_read, {stream.child(axis.name), axis.distribution}});
  }
}

void BiasedDraws::refresh(bool per_read) {
  for (Source& source : sources_) {
    if (source.per_read == per_read) source.values = source.draws.take(cells_);
  }
}

float* BiasedDraws::at(std::size_t axis, std::size_t cell) {
  const RareDraw& draw = axes_[axis];
  // Unsigned sums wrap around, so a place before the start is out of range too.
  const auto offset = static_cast<std::size_t>(draw.cell_offset);
  if (offset != 0 && cell % per_line_ + offset >= per_line_) return nullptr;
  cell += static_cast<std::size_t>(draw.line_offset) * per_line_ + offset;
  return cell < cells_ ? &sources_[source_of_[axis]].values[cell] : nullptr;
}

void BiasedDraws::adjust(std::string_view name, std::size_t first_cell, std::span<float> draws) {
  for (const Source& source : sources_) {
    if (name.starts_with(kEdgeOf) && name.substr(kEdgeOf.size()) == source.name) return;
    if (source.name != name || first_cell >= cells_) continue;
    std::copy_n(&source.values[first_cell], std::min(draws.size(), cells_ - first_cell),
                draws.begin());
  }
  if (next_ != nullptr) next_->adjust(name, first_cell, draws);
}

}  // namespace lrmsim
