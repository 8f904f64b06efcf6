#pragma once

#include <cstdint>
#include <vector>

#include "core/stats/overrun.hpp"
#include "sim/schemes/word_format.hpp"

namespace lrmsim {

/// A code and its decoder, as the chance that it fails on a frame's errors.
class Decoder {
 public:
  virtual ~Decoder() = default;
  virtual void declare(Parameters& parameters) = 0;
  /// Throws InputError if it cannot be used with read retry.
  virtual void check_retry() const {}

  virtual std::uint64_t data_bits() const = 0;
  /// With parity.
  virtual std::uint64_t frame_bits() const = 0;

  /// On a frame of so many units, each with an independent number of wrong bits.
  virtual Chance fails(const CountDistribution& unit, double units) const = 0;
  /// The same for each count of `unit`, if one of the units has that.
  virtual std::vector<double> fails_given_one(const CountDistribution& unit,
                                              double units) const = 0;
  /// At each of a row of reads, whose Poisson counts share terms as in `overrun_of_all`.
  virtual double fails_at_all(std::span<const double> ending,
                              std::span<const double> starting) const = 0;
};

/// The section `ecc`: a decoder, and the reads that it is given.
struct Ecc {
  std::shared_ptr<const Decoder> decoder;  ///< Null if there is none.
  std::vector<double> retry_offsets_v;
  std::vector<double> retry_scale;  ///< Empty, or one for each threshold.
  std::uint64_t frames_per_page = 1;

  /// Declares the keys of the section `ecc`.
  void declare(Parameters& parameters);
  /// Checks the retries against the format.
  void check(Parameters& parameters, const WordFormat& format) const;

  /// The share of the bits that are data.
  double rate() const {
    return decoder ? static_cast<double>(decoder->data_bits()) /
                         static_cast<double>(decoder->frame_bits())
                   : 1;
  }

  /// Of all reads, in the order in which they are tried: 0, and then the retries.
  std::vector<double> offsets_v() const;
  double scale(std::size_t threshold) const {
    return retry_scale.empty() ? 1 : retry_scale[threshold];
  }
};

}  // namespace lrmsim
