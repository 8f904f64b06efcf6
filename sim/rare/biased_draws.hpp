#pragma once

#include <vector>

#include "models/device_settings.hpp"

namespace lrmsim {

/// The random numbers of a device that can push a cell into an error, each once. Throws InputError
/// if the device has others that matter and cannot be biased.
std::vector<RareDraw> biasable_draws(const DeviceSettings& device);

/// Such a number, a coupling ratio's, is biased only by a ComparisonTilt of stored ranks.
inline bool is_bounded(const RareDraw& draw) { return draw.distribution == Distribution::kUniform; }

/// Holds those numbers for every cell of a block, so that some can be replaced before the models
/// get them, and all can be looked at afterwards. An axis is one of the draws, as seen from a cell.
class BiasedDraws final : public ImportanceSampler {
 public:
  BiasedDraws(std::span<const RareDraw> axes, std::size_t cells, std::size_t per_line,
              Stream stream);

  /// Draws afresh, as nature would, the numbers of each read or those of each erase.
  void refresh(bool per_read);

  std::span<const RareDraw> axes() const { return axes_; }
  std::size_t cells() const { return cells_; }

  /// The numbers of an axis that points at no neighbour.
  std::span<float> all(std::size_t axis) { return sources_[source_of_[axis]].values; }

  /// Null if the axis points at a neighbour that the cell does not have.
  float* at(std::size_t axis, std::size_t cell);

  /// `next`, if any, sees all numbers after this has, but not the edges of those that this holds.
  /// It must outlive this.
  void chain(ImportanceSampler* next) { next_ = next; }

  void adjust(std::string_view name, std::size_t first_cell, std::span<float> draws) override;

 private:
  struct Source {
    std::string_view name;
    bool per_read;
    Draws draws;
    std::span<float> values{};
  };

  std::span<const RareDraw> axes_;
  std::size_t cells_;
  std::size_t per_line_;
  ImportanceSampler* next_ = nullptr;
  std::vector<Source> sources_;
  std::vector<std::size_t> source_of_;  ///< By axis.
};

}  // namespace lrmsim
