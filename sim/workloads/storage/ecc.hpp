#pragma once

#include <cstdint>
#include <vector>

#include "sim/schemes/word_format.hpp"

namespace lrmsim {

/// A BCH code, as a decoder that mends up to t wrong bits of a frame and fails on more.
struct Ecc {
  bool used = false;
  std::uint64_t data_bits = 8192;
  std::uint64_t t = 40;
  std::vector<double> retry_offsets_v;
  std::vector<double> retry_scale;  ///< Empty, or one for each threshold.
  std::uint64_t frames_per_page = 1;

  /// Declares the keys of the section `ecc`.
  void declare(Parameters& parameters);
  /// Checks the retries against the format.
  void check(Parameters& parameters, const WordFormat& format) const;

  /// With parity.
  std::uint64_t frame_bits() const;
  double rate() const { return static_cast<double>(data_bits) / static_cast<double>(frame_bits()); }

  /// Of all reads, in the order in which they are tried: 0, and then the retries.
  std::vector<double> offsets_v() const;
  double scale(std::size_t threshold) const {
    return retry_scale.empty() ? 1 : retry_scale[threshold];
  }
};

}  // namespace lrmsim
