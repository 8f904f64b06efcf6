#include "sim/workloads/storage/frame_rates.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "sim/workloads/storage/error_count.hpp"
#include "sim/workloads/storage/page_failures.hpp"
#include "sim/workloads/storage/watcher.hpp"

namespace lrmsim {
namespace {

/// The chance that a frame fails, and why it is not known well enough, if so.
struct Failure {
  std::optional<Estimate> chance;
  std::string doubt{};
};

void add_kinds(std::vector<FrameKind>& to, const std::vector<FrameKind>& kinds, std::size_t pages) {
  for (const FrameKind& kind : kinds) {
    to.emplace_back(kind).share /= static_cast<double>(pages);
  }
}

/// Why the word lines that were sampled do not tell how any word line fails, if so.
std::string doubt_on_lines(const StoragePlan& plan, const FrameCount& count) {
  const Reach& reach = plan.device.reach;
  if (reach.lines == Reach::Lines::kOtherwise) {
    return "word lines differ in more than one way, and the worst of them are not known; leave one "
           "word_line_sigma, and no program disturb";
  }
  if (reach.lines == Reach::Lines::kInWriting && reach.earlier_line &&
      count.share_of_last_line() < 1) {
    return "word lines differ in how they are written, and that reaches the one before, so the "
           "worst "
           "pairs of them are not known; turn off the coupling or the speed's word_line_sigma";
  }
  if (reach.whole_column && plan.lines() > 1) {
    return "the cells of a column share a comparator's offset, so their errors repeat from one "
           "word line to the next and the interval is too narrow; set workload.word_lines to 1";
  }
  return "";
}

Failure judge_failures(const StoragePlan& plan, const FrameCount& count,
                       const PageFailures& failures) {
  constexpr double kMostFromUnseen = 2;
  constexpr double kMostAboveValue = 10;
  const Estimate chance = average_over_lines(failures.failed);
  const double as_seen = average_over_lines(failures.as_seen).high;
  if (std::string doubt = doubt_on_lines(plan, count); !doubt.empty()) return {chance, doubt};
  if (!failures.complete) {
    return {chance,
            "some kinds of word line were never sampled; raise `trials`, or workload.cells"};
  }
  if (chance.high > kMostFromUnseen * as_seen) {
    return {chance, count.units() * chance_of_saturation(plan, count.unit_cells()) > chance.high / 4
                        ? "a cell that is erased unusually high could press its word against the "
                          "ceiling; raise device.program.max_v"
                        : "it may rest on larger bursts of wrong bits than any that was seen; "
                          "raise `trials`"};
  }
  if (fails_in_bands(failures.failed)) {
    return {chance,
            "frames fail on narrow bands of word lines, and some bands may lie between those that "
            "were studied; let the cells differ more, as with device.erase.sigma_v"};
  }
  if (count.draws().size() > 1 && chance.high > kMostAboveValue * chance.value) {
    return {chance, "the word lines that it rests on showed too few errors; raise `trials`"};
  }
  return {chance};
}

/// Empty unless the last word line has far more than its share of the failures.
std::string note_on_last_frames(const FrameCount& count, std::vector<FrameKind> kinds, double all) {
  std::erase_if(kinds, [](const FrameKind& kind) { return !kind.last_line; });
  const double share = all > 0 ? average_over_lines(kinds).value / all : 0;
  if (share <= std::max(0.1, 2 * count.share_of_last_line())) return "";
  return fmt::format(
      "{:.0f}% of the failed frames lie on the last word line, which nothing couples to; to leave "
      "it out, set workload.last_word_line: left_out",
      100 * share);
}

/// `failures` has those of each page, if there are several, and then that of all.
void add_failure_metrics(const Ecc& ecc, const std::vector<Failure>& failures, Findings& findings) {
  const auto add = [&](std::string name, const Failure& failure, double bits) {
    Metric& metric = findings.metrics.emplace_back(Metric{std::move(name)});
    if (!failure.chance) return;
    metric.estimate = {failure.chance->value / bits, failure.chance->low / bits,
                       failure.chance->high / bits};
    if (!failure.doubt.empty()) metric.status = Status::kUnreliable;
  };
  const auto bits = static_cast<double>(ecc.decoder->data_bits());
  add("frame_error_rate", failures.back(), 1);
  add("uber", failures.back(), bits);
  for (std::size_t page = 0; page + 1 < failures.size(); ++page) {
    add(fmt::format("page_{}_uber", page + 1), failures[page], bits);
  }
  if (!failures.back().doubt.empty())
    findings.add_note("uber is unreliable: " + failures.back().doubt);
}

void add_frame_rates(const StoragePlan& plan, const FrameCount& count, const Totals& totals,
                     Findings& findings) {
  const bool sampled = totals.moments.at("pulses").units > 0;
  std::vector<Failure> failures(page_count(plan.format->shape()) + 1);
  PageFailures all{{}, {}, std::vector<std::vector<FrameKind>>(plan.ecc.retry_offsets_v.size())};
  for (std::size_t page = 0; sampled && page < count.pages(); ++page) {
    const PageFailures one = page_failures(plan, count, totals, page);
    if (failures.size() > 1) failures[page] = judge_failures(plan, count, one);
    all.complete &= one.complete;
    add_kinds(all.failed, one.failed, count.pages());
    add_kinds(all.as_seen, one.as_seen, count.pages());
    for (std::size_t i = 0; i < one.retried.size(); ++i) {
      add_kinds(all.retried[i], one.retried[i], count.pages());
    }
  }
  if (sampled) {
    failures.back() = judge_failures(plan, count, all);
    const std::string note = note_on_last_frames(count, all.failed, failures.back().chance->value);
    if (!note.empty()) findings.add_note(note);
  }
  add_failure_metrics(plan.ecc, failures, findings);
  if (all.retried.empty()) return;
  Metric& reads = findings.metrics.emplace_back(Metric{"reads_per_page"});
  if (!sampled) return;
  Estimate sum{1, 1, 1};
  for (const std::vector<FrameKind>& kinds : all.retried) {
    const Estimate more = average_over_lines(kinds);
    sum = {sum.value + more.value, sum.low + more.low, sum.high + more.high};
  }
  reads.estimate = sum;
  if (!doubt_on_lines(plan, count).empty() || !all.complete ||
      std::ranges::any_of(all.retried, fails_in_bands))
    reads.status = Status::kUnreliable;
}

class Frames final : public Watcher {
 public:
  explicit Frames(const StoragePlan& plan) : plan_(plan), count_(plan) {
    if (!plan.needed_v) count_.refine_draws();
  }

  Hooks watch(const Trial& trial) const override {
    if (count_.draws().size() > 1)
      return {.ended = [&] { count_.add_block(trial.stream.child("frames"), trial.totals); }};
    return {.read = [&](const StorageTrial::Line& line) { count_.add(line, 0, trial.totals); }};
  }

  void report(const Totals& totals, Findings& findings) const override {
    add_frame_rates(plan_, count_, totals, findings);
  }

 private:
  const StoragePlan& plan_;
  FrameCount count_;
};

}  // namespace

std::unique_ptr<Watcher> watch_frames(const StoragePlan& plan) {
  return plan.ecc.decoder ? std::make_unique<Frames>(plan) : nullptr;
}

void add_frame_rates_of_independent_bits(const StoragePlan& plan, Findings& findings) {
  const Decoder& decoder = *plan.ecc.decoder;
  const auto fails = [&](double rate) {
    rate = std::min(rate, 1.0);
    return decoder.fails({1 - rate, rate}, static_cast<double>(decoder.frame_bits())).yes;
  };
  const std::size_t pages = page_count(plan.format->shape());
  const double share = 1 / static_cast<double>(pages);
  std::vector<Failure> failures;
  Estimate all;
  double doubtful = 0;
  for (std::size_t page = 0; page < pages; ++page) {
    const Metric& rate = *std::ranges::find(findings.metrics, page_rate_name(page), &Metric::name);
    Failure& failure = failures.emplace_back();
    if (!rate.estimate) continue;
    const Estimate one{fails(rate.estimate->value), fails(rate.estimate->low),
                       fails(rate.estimate->high)};
    failure.chance = one;
    all = {all.value + share * one.value, all.low + share * one.low, all.high + share * one.high};
    if (rate.status == Status::kOk) continue;
    failure.doubt = "so is the error rate of a page that it rests on; raise `trials`";
    doubtful += share * one.high;
  }
  Failure whole;
  if (failures[0].chance) whole.chance = all;
  for (const Failure& failure : failures) {
    if (!failure.doubt.empty() && doubtful > all.value / 10) whole.doubt = failure.doubt;
  }
  failures.push_back(whole);
  add_failure_metrics(plan.ecc, failures, findings);
}

}  // namespace lrmsim
