#include "sim/workloads/storage/steered_trial.hpp"

#include <algorithm>

namespace lrmsim {
namespace {

/// The most states by which the neighbour of a contest's lower cell exceeds that of its upper one.
float greatest_lead(const Sites& contests, std::span<const float> next) {
  float most = 0;
  for (const Sites::Site& site : contests.all()) {
    const auto state = [&](std::uint32_t cell) { return next[cell]; };
    most = std::max(most, state(std::ranges::max(contests.group(site, 0), {}, state)) -
                              state(std::ranges::min(contests.group(site, 1), {}, state)));
  }
  return most;
}

}  // namespace

Steering steering_for(const StoragePlan& plan) {
  Steering steering;
  const bool closed_loop = plan.format->shape().closed_loop;
  for (const RareDraw& draw : steerable_draws(plan.device)) {
    const bool sideways = draw.cell_offset != 0;
    if (closed_loop && sideways && draw.line_offset == 0) {
      throw InputError(
          "under a rank scheme, coupling within a word line ties each word to all the others; set "
          "device.coupling.same_word_line to 0, or use plain");
    }
    if (draw.line_offset != 0 && plan.lines() == 1) continue;
    if (is_bounded(draw) && (!closed_loop || plan.lines() == 1)) continue;
    steering.staggered |= sideways || draw.line_offset != 0;
    // Within a word of several cells, a sideways axis would be another cell's axis over again.
    if (sideways && closed_loop) continue;
    if (draw.name != kEraseDraw.name || plan.device.erase_sigma_v > 0) {
      steering.axes.push_back(draw);
    }
  }
  steering.coupled_ranks = closed_loop && steering.staggered;
  const auto after_write =
      std::stable_partition(steering.axes.begin(), steering.axes.end(),
                            [&](const RareDraw& draw) { return !closed_loop || !draw.linear; });
  steering.proposed = static_cast<std::size_t>(after_write - steering.axes.begin());
  return steering;
}

SteeredTrial::SteeredTrial(const StoragePlan& plan, const Proposal& proposal, Stream stream,
                           Tilt* pins)
    : plan_(plan),
      proposal_(proposal),
      steering_(steering_for(plan)),
      size_(plan.format->shape().cells),
      stream_(stream),
      pinned_(pins != nullptr),
      trial_(plan, stream),
      draws_(steering_.axes, plan.cells(), plan.per_line(), stream.child("natural")) {
  draws_.chain(pins);
  Engine engine(stream.child("steering"));
  choose_words(engine);
  if (steering_.coupled_ranks) choose_neighbours(engine);
  draws_.refresh(false);
  draws_.refresh(true);
  for (Word& word : words_) {
    word.choice = proposal.choose(sites(word), word.origin, engine);
    proposal.steer(word.choice, false, engine, draws_);
    proposal.steer(word.choice, true, engine, draws_);
  }
}

void SteeredTrial::choose_words(Engine& engine) {
  const std::size_t width = plan_.words_per_line;
  const std::size_t line_stride = std::min<std::size_t>(steering_.staggered ? 2 : 1, plan_.lines());
  const std::size_t apart = steering_.coupled_ranks ? 2 : 3;
  const std::size_t word_stride = std::min(steering_.staggered ? apart : 1, width);
  const std::size_t first_column = engine.below(word_stride);
  for (std::size_t line = engine.below(line_stride); line < plan_.lines(); line += line_stride) {
    const std::size_t end = std::min((line + 1) * width, plan_.scored_words());
    for (std::size_t word = line * width + first_column; word < end; word += word_stride) {
      words_.push_back({word * size_});
    }
  }
}

/// Draws several words for the next word line, and mostly keeps one that undermines a contest most.
void SteeredTrial::choose_neighbours(Engine& engine) {
  constexpr std::size_t kCandidates = 12;
  constexpr double kEven = 0.25;  // The chance of keeping any one of them.
  Draws uniform(stream_.child("neighbours"), Distribution::kUniform);
  std::vector<float> data(kCandidates * size_);
  const auto candidate = [&](std::size_t i) { return std::span(data).subspan(i * size_, size_); };
  std::array<float, kCandidates> leads{};
  for (Word& word : words_) {
    const std::size_t next = word.origin + plan_.per_line();
    if (next >= plan_.cells()) continue;
    sites_.clear();
    plan_.format->list_contests(states().subspan(word.origin, size_), sites_);
    plan_.format->choose(uniform, data);
    for (std::size_t i = 0; i < kCandidates; ++i) leads[i] = greatest_lead(sites_, candidate(i));
    const float most = std::ranges::max(leads);
    // The candidates are alike in law, so the first of a kind is as good as a random one.
    const std::size_t kept =
        engine.uniform() < kEven
            ? 0
            : static_cast<std::size_t>(std::ranges::find(leads, most) - leads.begin());
    const double leaders = static_cast<double>(std::ranges::count(leads, most)) / kCandidates;
    word.data_weight = 1 / (kEven + (leads[kept] == most ? (1 - kEven) / leaders : 0));
    std::ranges::copy(candidate(kept), &trial_.states()[next]);
  }
}

const Sites& SteeredTrial::sites(const Word& word) {
  const std::size_t next = word.origin + plan_.per_line();
  const bool coupled = steering_.staggered && next < plan_.cells();
  sites_.clear();
  plan_.format->list_sites(states().subspan(word.origin, size_),
                           coupled ? states().subspan(next, size_) : std::span<const float>(),
                           sites_);
  return sites_;
}

void SteeredTrial::read(bool write_first, std::span<float> volts) {
  if (write_first) {
    trial_.write(&draws_);
    trial_.age();
  }
  trial_.read([&](const StorageTrial::Line& line) {
    std::ranges::copy(line.volts, &volts[line.first_cell]);
  });
}

void SteeredTrial::aim(bool steer) {
  ContestTilt tilt(draws_, steering_.proposed, stream_.child("tilt"));
  if (pinned_) tilt.pin_edges();
  tilt.measure([&](bool write_first, std::span<float> volts) { read(write_first, volts); });
  for (Word& word : words_) {
    sites_.clear();
    plan_.format->list_contests(states().subspan(word.origin, size_), sites_);
    word.harm = tilt.aim(sites_, word.origin, size_);
    if (steer) word.tilt_weight = tilt.steer(sites_);
  }
}

const std::vector<SteeredTrial::Word>& SteeredTrial::run() {
  if (steering_.proposed < steering_.axes.size()) aim(true);
  sensed_.resize(plan_.cells());
  read(true, sensed_);
  std::vector<WordError> errors;
  plan_.format->score(states(), sensed_, errors);
  auto error = errors.begin();
  for (Word& word : words_) {
    while (error != errors.end() && error->word * size_ < word.origin) ++error;
    const bool wrong = error != errors.end() && error->word * size_ == word.origin;
    word.harm = wrong ? static_cast<double>(error->bits) : 0;
    if (wrong) word.error = *error;
  }
  return words_;
}

const std::vector<SteeredTrial::Word>& SteeredTrial::foresee() {
  if (steering_.proposed == steering_.axes.size()) return run();
  aim(false);
  return words_;
}

double SteeredTrial::weight(const Word& word) {
  return word.data_weight * word.tilt_weight *
         proposal_.weight(sites(word), word.origin, size_, draws_);
}

}  // namespace lrmsim
