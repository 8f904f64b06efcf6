#pragma once

#include <optional>
#include <vector>

#include "sim/rare/proposal.hpp"

namespace lrmsim {

/// In each round of a training run it collects errors, then moves each learning component towards
/// the errors that it found, and gives more samples to the components that carry the error rate.
class Learner {
 public:
  /// With `across_kinds`, for words that have failure modes of every kind, kinds take samples from
  /// each other.
  explicit Learner(Proposal& proposal, bool across_kinds = false)
      : proposal_(&proposal), across_kinds_(across_kinds), found_(proposal.components().size()) {}

  void add_error(const Proposal::Choice& choice, BiasedDraws& draws, double weight);

  void forget() { found_.assign(found_.size(), {}); }

  /// After the last round, the shares follow the error rate more closely.
  void improve(bool last);

 private:
  struct Found {
    std::vector<double> weights;
    std::vector<std::uint8_t> bins;  ///< For each error, one for each of the densities.
  };

  void reshape(Proposal::Component& component, const Found& found) const;
  void reshare(std::optional<std::size_t> kind, bool last);

  Proposal* proposal_;
  bool across_kinds_;
  std::vector<Found> found_;
};

}  // namespace lrmsim
