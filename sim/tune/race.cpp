#include "sim/tune/race.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "core/math/portable.hpp"
#include "sim/workloads/search.hpp"

namespace lrmsim {
namespace {

/// Candidates that are refused or were tried before cost no trials, but must come to an end.
constexpr std::uint64_t kAttemptsPerSetting = 16;

/// Spreads candidates over the ranges, and then tries others ever nearer to the leader. All run the
/// same trials, and each gets more only for as long as it looks better than the leader.
class Race {
 public:
  Race(const Tuning& tuning, const Effort& effort, Search search)
      : tuning_(tuning),
        effort_(effort),
        seed_(search.next_trial().key),
        random_(search.next_trial().child("candidates")),
        // One interval of the confirming run, and most of one for the luck of this search.
        margin_(0.8 + std::sqrt(static_cast<double>(effort.trials) /
                                static_cast<double>(effort.confirming_trials))) {
    for (std::uint64_t trials = effort.first_trials(); 3 * trials <= 2 * effort.trials; trials *= 2)
      stages_.push_back(trials);
    stages_.push_back(effort.trials);
  }

  Winner run() {
    open();
    const std::uint64_t opened = known_.size();
    for (std::uint64_t attempt = 0;
         known_.size() < effort_.settings && attempt < kAttemptsPerSetting * effort_.settings;
         ++attempt) {
      const double progress = static_cast<double>(known_.size() - opened) /
                              static_cast<double>(effort_.settings - opened);
      // A fit leads along a limit, which few random steps follow. Those get over steps and ridges.
      challenge(enter(attempt % 3 == 2 ? neighbour(radius(progress)) : promising(progress)));
    }
    std::vector<int> edges(tuning_.keys.size());
    for (std::size_t i = 0; i < edges.size(); ++i) edges[i] = try_edge(i);
    return {leader_->candidate, leader_->scores.back(), known_.size(), trials_run_, edges};
  }

 private:
  struct Runner {
    Candidate candidate;
    std::size_t index = 0;        ///< In known_.
    std::vector<Score> scores{};  ///< After each stage that it has run.
    std::unique_ptr<Experiment> experiment{};
    Totals totals{};
  };

  /// Runs the first stage. Null if the candidate is refused, or is one that has run.
  Runner* enter(const Candidate& candidate) {
    Cancellation::check();
    if (!tried_.insert(candidate).second) return nullptr;
    const Variant variant = tuning_.variant(candidate);
    if (!variant.workload) return nullptr;
    const auto [entry, is_new] = runners_.try_emplace(variant.values, Runner{candidate});
    if (!is_new) return nullptr;
    Runner& runner = entry->second;
    runner.index = known_.size();
    known_.push_back({shares_of(candidate), {}});
    runner.experiment = variant.workload->prepare(seed_);
    advance(runner);
    return &runner;
  }

  void advance(Runner& runner) {
    const std::size_t stage = runner.scores.size();
    const std::uint64_t end = stages_[stage];
    const Experiment& experiment = *runner.experiment;
    for (std::uint64_t trial = stage == 0 ? 0 : stages_[stage - 1];
         trial < end && !experiment.hopeless(runner.totals); ++trial, ++trials_run_) {
      Search::run(experiment, trial, trial + 1, runner.totals);
    }
    const double share = static_cast<double>(end) / static_cast<double>(effort_.trials);
    known_[runner.index].score = runner.scores.emplace_back(
        experiment.hopeless(runner.totals)
            ? Score{}
            : score_of(tuning_, experiment.findings(runner.totals), share, margin_));
  }

  /// The objectives are compared over the same trials, which cancels the luck that they share.
  bool is_ahead(const Runner& runner) const {
    if (leader_ == nullptr) return true;
    Score leading = leader_->scores.back();
    if (leading.fits) {
      // But the leader may owe its place to luck of its own there, such as seeing no error.
      const double early = leader_->scores[runner.scores.size() - 1].loss;
      if (std::isfinite(early)) leading.loss = std::max(early, (early + leading.loss) / 2);
    }
    return runner.scores.back().beats(leading);
  }

  void challenge(Runner* runner) {
    if (runner == nullptr) return;
    while (runner->scores.size() < stages_.size() && is_ahead(*runner)) advance(*runner);
    if (is_ahead(*runner)) leader_ = runner;
    runner->experiment.reset();
    runner->totals = {};
  }

  /// Every candidate if they are few, and otherwise an even spread.
  void open() {
    constexpr std::size_t kMostWaiting = 64;  // Each holds an experiment and its totals.
    std::vector<Runner*> waiting;
    const auto race_waiting = [&] {
      std::ranges::stable_sort(waiting, [](const Runner* a, const Runner* b) {
        return a->scores[0].beats(b->scores[0]);
      });
      for (Runner* const runner : waiting) challenge(runner);
      waiting.clear();
    };
    const auto add = [&](const Candidate& candidate) {
      if (Runner* const runner = enter(candidate)) waiting.push_back(runner);
      if (waiting.size() == kMostWaiting) race_waiting();
    };
    add(tuning_.start);
    double all = 1;
    for (const TunedKey& key : tuning_.keys) all *= key.whole() ? key.to - key.from + 1 : HUGE_VAL;
    if (all <= static_cast<double>(effort_.settings)) {
      for (std::uint64_t i = 0; i < static_cast<std::uint64_t>(all); ++i) add(numbered(i));
      effort_.settings = 0;
    }
    for (std::uint64_t i = 0;
         4 * known_.size() < effort_.settings && i < kAttemptsPerSetting * effort_.settings; ++i) {
      add(tuning_.spread(i));
    }
    race_waiting();
  }

  Candidate numbered(std::uint64_t number) const {
    Candidate candidate;
    for (const TunedKey& key : tuning_.keys) {
      const auto values = static_cast<std::uint64_t>(key.to - key.from) + 1;
      candidate.push_back(key.from + static_cast<double>(number % values));
      number /= values;
    }
    return candidate;
  }

  std::vector<double> shares_of(const Candidate& candidate) const {
    std::vector<double> shares(candidate.size());
    for (std::size_t i = 0; i < shares.size(); ++i)
      shares[i] = tuning_.keys[i].share_of(candidate[i]);
    return shares;
  }

  /// From between a quarter and the whole of each range at first, to a sixteenth of that at last.
  double radius(double progress) {
    constexpr double kLogOfFour = 1.386;
    if (!leader_->scores.back().fits) return 1;
    return portable::exp(-kLogOfFour * (2 * progress + random_.uniform()));
  }

  Candidate neighbour(double reach) {
    Candidate candidate = leader_->candidate;
    for (std::size_t i = 0; i < candidate.size(); ++i) {
      const TunedKey& key = tuning_.keys[i];
      const double step = 2 * random_.uniform() - 1;
      const bool jumps = random_.below(4) == 0;
      if (!key.is_ordered) {
        if (jumps) candidate[i] = key.at_share(std::abs(step));
        continue;
      }
      if (jumps && !key.whole()) continue;  // A key that sits on a step is best left there.
      const double value = key.at_share(key.share_of(candidate[i]) + reach * step);
      candidate[i] = jumps && value == candidate[i]
                         ? std::clamp(value + std::copysign(1.0, step), key.from, key.to)
                         : value;
    }
    return candidate;
  }

  /// Of many neighbours, the one that the candidates so far speak best for.
  Candidate promising(double progress) {
    constexpr int kNeighbours = 48;
    const double reach = radius(progress);
    Candidate best = leader_->candidate;
    std::optional<Score> best_score;
    for (int i = 0; i < kNeighbours; ++i) {
      Candidate candidate = neighbour(reach);
      if (tried_.contains(candidate)) continue;
      Score score = predict_score(tuning_, known_, shares_of(candidate));
      if (best_score && !score.beats(*best_score)) continue;
      best = std::move(candidate);
      best_score = std::move(score);
    }
    return best;
  }

  /// Tries the nearer end of one key's range. See Winner::edges.
  int try_edge(std::size_t index) {
    constexpr double kNear = 0.02;
    const TunedKey& key = tuning_.keys[index];
    if (!key.is_range) return 0;
    Candidate candidate = leader_->candidate;
    const int side = key.share_of(candidate[index]) < 0.5 ? -1 : 1;
    const double end = candidate[index] = side < 0 ? key.from : key.to;
    challenge(enter(candidate));
    const auto there = runners_.find(tuning_.variant(candidate).values);
    if (there == runners_.end()) return 0;
    const Score& score = there->second.scores[0];
    const bool is_near =
        std::abs(key.share_of(leader_->candidate[index]) - key.share_of(end)) < kNear;
    return score.fits && (is_near || score == leader_->scores[0]) ? side : 0;
  }

  const Tuning& tuning_;
  Effort effort_;
  std::uint64_t seed_;
  Engine random_;
  double margin_;
  std::vector<std::uint64_t> stages_;  ///< The trials that have run at the end of each.
  std::set<Candidate> tried_;
  /// By Variant::values, since candidates may differ only in a key that neither of them uses.
  std::map<std::vector<std::string>, Runner> runners_;
  std::vector<Scored> known_;
  const Runner* leader_ = nullptr;  ///< It has run every stage.
  std::uint64_t trials_run_ = 0;
};

}  // namespace

Effort Effort::of(const Tuning& tuning, double trial_cost) {
  constexpr double kCostOfASetting = 1e8;
  constexpr std::uint64_t kFewTrials = 16;
  constexpr std::uint64_t kSettingsPerKey = 60;
  const auto affordable =
      static_cast<std::uint64_t>(std::clamp<double>(kCostOfASetting / trial_cost, kFewTrials, 64));
  return {tuning.search_settings.value_or(kSettingsPerKey * tuning.keys.size()),
          tuning.search_trials.value_or(affordable), tuning.search_trials.value_or(kFewTrials)};
}

std::uint64_t Effort::first_trials() const {
  return std::min(std::max<std::uint64_t>(trials / 16, 3), trials);
}

double Effort::usual_trials() const {
  constexpr double kShareThatFinishes = 0.15;
  return static_cast<double>(settings) *
         (static_cast<double>(first_trials()) + kShareThatFinishes * static_cast<double>(trials));
}

Winner run_race(const Tuning& tuning, const Effort& effort, std::uint64_t seed) {
  return Race(tuning, effort, Search(seed, "tune")).run();
}

}  // namespace lrmsim
