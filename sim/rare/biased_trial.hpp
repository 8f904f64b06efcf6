#pragma once

#include <vector>

#include "sim/rare/comparison_tilt.hpp"
#include "sim/rare/proposal.hpp"
#include "sim/rare/storage_biasing.hpp"
#include "sim/workloads/storage/storage_trial.hpp"

namespace lrmsim {

/// A plain storage trial, in which some words draw their random numbers from a proposal.
class BiasedTrial {
 public:
  struct Word {
    std::size_t origin = 0;  ///< Its first cell.
    Proposal::Choice choice{};
    double data_weight = 1;
    double tilt_weight = 1;
    /// After `run`, the bits that read wrong. After `foresee`, more if an error is likelier.
    double severity = 0;
    WordError error{};  ///< After `run`, if there was severity.
  };

  /// The arguments must outlive the trial.
  BiasedTrial(const StoragePlan& plan, const Proposal& proposal, Stream stream,
              ImportanceSampler* pins = nullptr);

  // Call one of these, once.
  const std::vector<Word>& run();
  const std::vector<Word>& foresee();

  double weight(const Word& word);
  BiasedDraws& draws() { return draws_; }
  std::span<const float> states() const { return trial_.states(); }
  std::span<const float> sensed() const { return sensed_; }

 private:
  void choose_words(Engine& engine);
  void choose_neighbours(Engine& engine);
  const FailureModes& modes(const Word& word);
  void read(bool write_first, std::span<float> volts);
  void aim(bool bias);

  const StoragePlan& plan_;
  const Proposal& proposal_;
  Biasing biasing_;
  std::size_t size_;
  Stream stream_;
  bool pinned_;
  StorageTrial trial_;
  BiasedDraws draws_;
  FailureModes modes_;
  std::vector<Word> words_;
  std::vector<float> sensed_;
};

}  // namespace lrmsim
