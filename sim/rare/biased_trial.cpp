#include "sim/rare/biased_trial.hpp"

#include <algorithm>

namespace lrmsim {
namespace {

/// The most states by which the neighbour of a comparison's lower cell exceeds that of its upper
/// one.
float greatest_lead(const FailureModes& comparisons, std::span<const float> next) {
  float most = 0;
  for (const FailureModes::Mode& mode : comparisons.all()) {
    const auto state = [&](std::uint32_t cell) { return next[cell]; };
    most = std::max(most, state(std::ranges::max(comparisons.group(mode, 0), {}, state)) -
                              state(std::ranges::min(comparisons.group(mode, 1), {}, state)));
  }
  return most;
}

}  // namespace

BiasedTrial::BiasedTrial(const StoragePlan& plan, const Proposal& proposal, Stream stream,
                         ImportanceSampler* pins)
    : plan_(plan),
      proposal_(proposal),
      biasing_(biasing_for(plan)),
      size_(plan.format->shape().cells),
      stream_(stream),
      pinned_(pins != nullptr),
      trial_(plan, stream),
      draws_(biasing_.axes, plan.cells(), plan.per_line(), stream.child("natural")) {
  draws_.chain(pins);
  Engine engine(stream.child("steering"));
  choose_words(engine);
  if (biasing_.coupled_ranks) choose_neighbours(engine);
  draws_.refresh(false);
  draws_.refresh(true);
  for (Word& word : words_) {
    word.choice = proposal.choose(modes(word), word.origin, engine);
    proposal.bias(word.choice, false, engine, draws_);
    proposal.bias(word.choice, true, engine, draws_);
  }
}

void BiasedTrial::choose_words(Engine& engine) {
  const std::size_t width = plan_.words_per_line;
  const std::size_t line_stride = std::min<std::size_t>(biasing_.staggered ? 2 : 1, plan_.lines());
  const std::size_t apart = biasing_.coupled_ranks ? 2 : 3;
  const std::size_t word_stride = std::min(biasing_.staggered ? apart : 1, width);
  const std::size_t first_column = engine.below(word_stride);
  for (std::size_t line = engine.below(line_stride); line < plan_.lines(); line += line_stride) {
    const std::size_t end = std::min((line + 1) * width, plan_.scored_words());
    for (std::size_t word = line * width + first_column; word < end; word += word_stride) {
      words_.push_back({word * size_});
    }
  }
}

/// Draws several words for the next word line, and mostly keeps one that undermines a comparison
/// most.
void BiasedTrial::choose_neighbours(Engine& engine) {
  constexpr std::size_t kCandidates = 12;
  constexpr double kEven = 0.25;  // The chance of keeping any one of them.
  Draws uniform(stream_.child("neighbours"), Distribution::kUniform);
  std::vector<float> data(kCandidates * size_);
  const auto candidate = [&](std::size_t i) { return std::span(data).subspan(i * size_, size_); };
  std::array<float, kCandidates> leads{};
  for (Word& word : words_) {
    const std::size_t next = word.origin + plan_.per_line();
    if (next >= plan_.cells()) continue;
    modes_.clear();
    biasing_.modes.list_comparisons(states().subspan(word.origin, size_), modes_);
    plan_.format->choose(uniform, data);
    for (std::size_t i = 0; i < kCandidates; ++i) leads[i] = greatest_lead(modes_, candidate(i));
    const float most = std::ranges::max(leads);
    // The candidates are alike in distribution, so the first of a kind is as good as a random one.
    const std::size_t kept =
        engine.uniform() < kEven
            ? 0
            : static_cast<std::size_t>(std::ranges::find(leads, most) - leads.begin());
    const double leaders = static_cast<double>(std::ranges::count(leads, most)) / kCandidates;
    word.data_weight = 1 / (kEven + (leads[kept] == most ? (1 - kEven) / leaders : 0));
    std::ranges::copy(candidate(kept), &trial_.states()[next]);
  }
}

const FailureModes& BiasedTrial::modes(const Word& word) {
  const std::size_t next = word.origin + plan_.per_line();
  const bool coupled = biasing_.staggered && next < plan_.cells();
  modes_.clear();
  biasing_.modes.list(states().subspan(word.origin, size_),
                      coupled ? states().subspan(next, size_) : std::span<const float>(), modes_);
  return modes_;
}

void BiasedTrial::read(bool write_first, std::span<float> volts) {
  if (write_first) {
    trial_.write(&draws_);
    trial_.age();
  }
  trial_.read([&](const StorageTrial::Line& line) {
    std::ranges::copy(line.volts, &volts[line.first_cell]);
  });
}

void BiasedTrial::aim(bool bias) {
  ComparisonTilt tilt(draws_, biasing_.proposed, stream_.child("tilt"));
  if (pinned_) tilt.pin_edges();
  tilt.measure([&](bool write_first, std::span<float> volts) { read(write_first, volts); });
  for (Word& word : words_) {
    modes_.clear();
    biasing_.modes.list_comparisons(states().subspan(word.origin, size_), modes_);
    word.severity = tilt.aim(modes_, word.origin, size_);
    if (bias) word.tilt_weight = tilt.bias(modes_);
  }
}

const std::vector<BiasedTrial::Word>& BiasedTrial::run() {
  if (biasing_.proposed < biasing_.axes.size()) aim(true);
  sensed_.resize(plan_.cells());
  read(true, sensed_);
  std::vector<WordError> errors;
  plan_.format->score(states(), sensed_, errors);
  auto error = errors.begin();
  for (Word& word : words_) {
    while (error != errors.end() && error->word * size_ < word.origin) ++error;
    const bool wrong = error != errors.end() && error->word * size_ == word.origin;
    word.severity = wrong ? static_cast<double>(error->bits) : 0;
    if (wrong) word.error = *error;
  }
  return words_;
}

const std::vector<BiasedTrial::Word>& BiasedTrial::foresee() {
  if (biasing_.proposed == biasing_.axes.size()) return run();
  aim(false);
  return words_;
}

double BiasedTrial::weight(const Word& word) {
  return word.data_weight * word.tilt_weight *
         proposal_.weight(modes(word), word.origin, size_, draws_);
}

}  // namespace lrmsim
