#pragma once

#include <vector>

#include "sim/rare/contest_tilt.hpp"
#include "sim/rare/proposal.hpp"
#include "sim/workloads/storage/storage_trial.hpp"

namespace lrmsim {

struct Steering {
  std::vector<RareDraw> axes;
  /// A Proposal steers this many of them, before the write. A ContestTilt takes the others.
  std::size_t proposed = 0;
  /// A word's weight covers only its own axes. So where cells affect their neighbours, just every
  /// third threshold cell, or second word of ranks, of every other word line is steered and scored.
  bool staggered = false;
  bool coupled_ranks = false;
};

/// Throws InputError if the plan cannot be treated without bias.
Steering steering_for(const StoragePlan& plan);

/// A plain storage trial, in which some words get steered random numbers.
class SteeredTrial {
 public:
  struct Word {
    std::size_t origin = 0;  ///< Its first cell.
    Proposal::Choice choice{};
    double data_weight = 1;
    double tilt_weight = 1;
    /// After `run`, the bits that read wrong. After `foresee`, more if an error is likelier.
    double harm = 0;
    WordError error{};  ///< After `run`, if there was harm.
  };

  /// The arguments must outlive the trial.
  SteeredTrial(const StoragePlan& plan, const Proposal& proposal, Stream stream,
               Tilt* pins = nullptr);

  // Call one of these, once.
  const std::vector<Word>& run();
  const std::vector<Word>& foresee();

  double weight(const Word& word);
  SteeredDraws& draws() { return draws_; }
  std::span<const float> states() const { return trial_.states(); }
  std::span<const float> sensed() const { return sensed_; }

 private:
  void choose_words(Engine& engine);
  void choose_neighbours(Engine& engine);
  const Sites& sites(const Word& word);
  void read(bool write_first, std::span<float> volts);
  void aim(bool steer);

  const StoragePlan& plan_;
  const Proposal& proposal_;
  Steering steering_;
  std::size_t size_;
  Stream stream_;
  bool pinned_;
  StorageTrial trial_;
  SteeredDraws draws_;
  Sites sites_;
  std::vector<Word> words_;
  std::vector<float> sensed_;
};

}  // namespace lrmsim
