#pragma once

#include <bit>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "core/stats/series.hpp"
#include "models/block.hpp"

namespace lrmsim {

struct WordError {
  std::size_t word = 0;  ///< Among those that were scored together.
  std::size_t bits = 0;
  std::size_t cells = 1;  ///< Those whose level, rank or digit is wrong.
  /// For a cell that is read against thresholds: it is on the wrong side of those from `first` up
  /// to `end`, counted from 0.
  std::uint32_t first_threshold = 0;
  std::uint32_t end_threshold = 0;
};

struct Written {
  double pulses = 0;
  double gain_v = 0;
  double highest_target_v = Block::kInhibit;
  double words_at_ceiling = 0;  ///< Those with a cell whose target was out of reach.
  /// For one word line, the pulses of the slowest cell in each pass. Before every pass but the
  /// first, one sensing finds its targets. Sums leave this out.
  std::vector<float> pass_rounds{};

  Written& operator+=(const Written& more) {
    pulses += more.pulses;
    gain_v += more.gain_v;
    highest_target_v = std::max(highest_target_v, more.highest_target_v);
    words_at_ceiling += more.words_at_ceiling;
    return *this;
  }
};

/// Sensed voltages by state, from cells that are not scored. Bin b starts at b * bin_v.
struct Calibration {
  double bin_v = 0;
  double middle_v = 0;  ///< The bins cover a wide but bounded range around this.
  std::vector<Histogram> states;
  bool weighted = false;  ///< The cells carry importance weights, and reach far into the tails.
};

/// How a scheme stores data. The data of a word is held as its cells' states: whole numbers from 0,
/// rising with the voltage. Spans cover whole words, usually a word line.
class WordFormat {
 public:
  /// Of one word.
  struct Shape {
    std::size_t cells = 1;
    std::size_t states = 2;
    double information_bits = 0;
    double label_bits = 0;  ///< The bits that can be counted wrong.
    double comparisons = 0;
    double highest_v = 0;          ///< About the most that a cell is written to.
    bool closed_loop = false;      ///< Targets follow from what other cells were sensed at.
    double calibration_bin_v = 0;  ///< If above 0, the format is of no use until `calibrated`.
    std::size_t sensings = 1;      ///< In one read.
    bool has_levels = false;       ///< Many cells share each state, at about one voltage.
    /// For each threshold, the page whose bit changes there. Empty for ranks.
    std::vector<std::size_t> pages{};
    std::size_t parts = 1;  ///< Equal runs of cells that are written and read without each other.
    bool compares_pairs = false;  ///< Each comparison has a comparator, and not each cell.
  };

  virtual ~WordFormat() = default;

  const Shape& shape() const { return shape_; }

  /// Draws data, each word as likely as any other.
  virtual void choose(Draws& uniform, std::span<float> states) const = 0;

  /// A word that needs as high a voltage as any.
  virtual std::vector<float> deepest() const = 0;

  virtual Written write(Block& block, std::size_t first, std::span<const float> states) const = 0;

  /// Appends the words that read wrong, in order.
  virtual void score(std::span<const float> states, std::span<const float> sensed,
                     std::vector<WordError>& errors) const = 0;

  /// The same with each part of a word taken as a word.
  virtual void score_parts(std::span<const float> states, std::span<const float> sensed,
                           std::vector<WordError>& errors) const {
    score(states, sensed, errors);
  }

  /// Turns sensed voltages into those that `score` compares, if a read cannot tell them all apart.
  virtual void coarsen(std::span<float> /*sensed*/) const {}

  /// The words in which a cell stands as high as one of a higher state should.
  virtual std::size_t overprogrammed(std::span<const float> states,
                                     std::span<const float> volts) const = 0;

  virtual std::shared_ptr<const WordFormat> calibrated(const Calibration& /*seen*/) const {
    return nullptr;
  }
  /// The same format, read at other thresholds, if it has any.
  virtual std::shared_ptr<const WordFormat> read_at(std::span<const double> /*thresholds*/) const {
    return nullptr;
  }
  /// The thresholds that a read compares with, if any.
  virtual std::span<const float> read_thresholds() const { return {}; }
  /// The verify voltage of each level above the erased one, if those are fixed.
  virtual std::span<const float> verify_levels() const { return {}; }

  // `estimator: rare` needs these two of a word of several cells.
  /// Cells count from the start of the word. All of `lower` should be below all of `upper`.
  using Comparison = std::function<void(std::span<const std::uint32_t> lower,
                                        std::span<const std::uint32_t> upper)>;
  /// Calls `body` for comparisons of which one fails whenever the word reads wrong.
  virtual void for_comparisons(std::span<const float> /*word*/, const Comparison& /*body*/) const {
    throw InputError(
        "the rare-error estimator does not know how this scheme can fail; set estimator to plain");
  }
  /// The cells of the lowest state on which `cell` stands, by way of the cells between.
  virtual std::vector<std::uint32_t> lowest_cells(std::span<const float> /*word*/,
                                                  std::size_t /*cell*/) const {
    return {};
  }

 protected:
  Shape shape_;
};

/// Levels and digits carry the bits of the reflected Gray code, so that being off by one costs one.
inline std::size_t gray_distance(std::size_t a, std::size_t b) {
  return static_cast<std::size_t>(std::popcount((a ^ b) ^ ((a ^ b) >> 1)));
}

inline double label_bits(std::size_t radix) {
  return static_cast<double>(std::bit_width(radix - 1));
}

/// Uniform over 0 ... count - 1, from a number of Distribution::kUniform.
inline std::size_t pick(float uniform, std::size_t count) {
  // Signed conversions are single instructions.
  const auto choices = static_cast<double>(static_cast<std::int64_t>(count));
  return static_cast<std::size_t>(static_cast<std::int64_t>(double{uniform} * choices));
}

}  // namespace lrmsim
