#include "sim/workloads/metric_catalog.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace lrmsim {
namespace {

using enum MetricInfo::Kind;
using enum MetricInfo::Better;

constexpr std::string_view kCounters = "Counters";
constexpr std::string_view kLifetimes = "Lifetimes";
constexpr std::string_view kStorage = "Storage";
constexpr std::string_view kCorrection = "Error correction";
constexpr std::string_view kOther = "Other";

/// In the order of the rows of results.csv.
constexpr MetricInfo kMetrics[]{
    {kOther, "solved", kOwn, "", kNeither,
     "The value of `solve.key` at which the metric reaches its limit, in that key's unit. A "
     "duration is in seconds."},
    {kLifetimes, "failure_rate", kRate, "", kLower,
     "The share of trials that ended in a wrong or lost count."},
    {kLifetimes, "worn_out_rate", kRate, "", kNeither,
     "The share of trials that reached `endurance_cycles` first."},
    {kLifetimes, "median_increments_to_failure", kOwn, "increments", kHigher,
     "Where the survival curve falls to one half. If it never does, only `ci_low` is given."},
    {kLifetimes, "median_time_to_failure_s", kOwn, "s", kHigher, "The same in time."},
    {kLifetimes, "increments_served", kMean, "increments", kHigher,
     "The increments begun in a trial, however it ended. With censoring this is less than the mean "
     "life."},
    {kCounters, "misread_rate", kRate, "", kLower,
     "The share of the workload's reads that gave anything but the true count, after rereads, "
     "votes and repair. It is the sum of the next two."},
    {kCounters, "silent_error_rate", kRate, "", kLower,
     "The share of reads that gave a codeword with another count. With `unit: anchor`, another "
     "step of the same anchor is right."},
    {kCounters, "detected_error_rate", kRate, "", kLower,
     "The share of reads that gave no codeword, and so no count."},
    {kCounters, "rollback_rate", kRate, "", kLower,
     "The share of reads that gave an earlier count. Recalls and boots have "
     "`recall_rollback_rate`."},
    {kCounters, "digit_error_rate", kRate, "", kLower,
     "The share of the cells whose local rank or tally level read wrong, before repair."},
    {kCounters, "erases", kCount, "per trial", kNeither,
     "Erases for any reason, with those that were cut short."},
    {kCounters, "increments_per_erase", kCount, "increments", kHigher,
     "The increments up to each trial's last erase, over the erases. It is `inf` if no trial "
     "erased."},
    {kCounters, "pulses_per_increment", kCount, "pulses", kLower,
     "Program pulses summed over cells, with those of rewrites and flags."},
    {kCounters, "charge_per_increment_v", kMean, "V", kLower, "The volts that those pulses added."},
    {kCounters, "wear_imbalance", kMean, "", kLower,
     "The charge of a trial's most charged cell over that of its mean cell."},
    {kCounters, "sensings_per_increment", kCount, "sensings", kLower,
     "Sensings of the counter or its flags, with one for each read level of a ladder. Those made "
     "while programming are in `program_sensings_per_increment`."},
    {kCounters, "latency_mean_s", kMean, "s", kLower,
     "The time from an increment's arrival to its end, with any wait, recall, erase and rewrite."},
    {kCounters, "latency_p50_s", kMean, "s", kLower,
     "The mean of each trial's median latency, rounded down by less than 0.8%."},
    {kCounters, "latency_p99_s", kMean, "s", kLower, "The same for the 99th percentile."},
    {kCounters, "latency_max_s", kMean, "s", kLower, "The mean of each trial's longest latency."},
    {kCounters, "latency_at_erase_s", kMean, "s", kLower,
     "The latency of the increments that found the cells full."},
    {kCounters, "wrong_count_rate", kRate, "", kLower,
     "The share of a memoryless controller's recalls that gave another count."},
    {kCounters, "lost_count_rate", kRate, "", kLower,
     "The share of those recalls that gave no count."},
    {kCounters, "repair_searches_per_increment", kCount, "searches", kLower,
     "Searches for the nearest codeword, with `controller.repair`."},
    {kCounters, "scrubs_per_increment", kCount, "scrubs", kLower,
     "Scrubs (refreshes) begun, under either policy."},
    {kCounters, "bake_error_rate", kRate, "", kLower,
     "The share of bakes after which the boot gave a wrong count or none."},
    {kCounters, "power_losses", kCount, "per trial", kNeither, "Power cuts."},
    {kCounters, "recovered_old_rate", kRate, "", kNeither,
     "The share of cuts after which the boot gave the count from before the increment, or the "
     "present one if none was under way."},
    {kCounters, "recovered_earlier_rate", kRate, "", kLower,
     "The share of cuts after which it gave a count before that."},
    {kCounters, "recovered_later_rate", kRate, "", kLower,
     "The share of cuts after which it gave a count that is neither of those nor the new one."},
    {kCounters, "recovered_none_rate", kRate, "", kLower,
     "The share of cuts after which it gave no count."},
    {kCounters, "recovered_new_rate", kRate, "", kNeither,
     "The share of cuts after which it gave the count that the increment was heading for."},
    {kCounters, "recall_rollback_rate", kRate, "", kLower,
     "The share of all recalls and boots that gave an earlier count. If any did, the point gets a "
     "note."},
    {kCounters, "wraps", kCount, "per trial", kNeither,
     "Increments that took the count from its last value to 0. If any did, the figures describe "
     "the cells and no usable counter, and the point gets a note."},
    {kCounters, "pulse_rounds_per_increment", kCount, "rounds", kLower,
     "Rounds of a pulse and its verify. Cells that are programmed together share them."},
    {kCounters, "program_sensings_per_increment", kCount, "sensings", kLower,
     "Sensings made while programming: a verify in each round, and those in which a rank scheme "
     "finds its targets."},
    {kStorage, "raw_bit_error_rate", kRate, "", kLower,
     "RBER: the share of the bits that read wrong, before error correction."},
    {kStorage, "word_error_rate", kRate, "", kLower,
     "The share of the words with a wrong bit. A word is one cell under `threshold`, one "
     "permutation under `rm`, and n cells under `lrm`."},
    {kStorage, "bits_per_cell", kExact, "bits", kHigher,
     "The base-2 logarithm of the number of words that can be stored, over the cells of a word. "
     "With `ecc`, parity is taken off."},
    {kStorage, "voltage_window_v", kMean, "V", kLower,
     "A trial's highest cell after writing, above the erased mean. As a maximum, it grows slowly "
     "with `workload.cells`."},
    {kStorage, "pulses_per_cell", kMean, "pulses", kLower,
     "The program pulses that the write took."},
    {kStorage, "charge_per_cell_v", kMean, "V", kLower, "The volts that those pulses added."},
    {kStorage, "comparisons_per_read", kExact, "comparisons", kLower,
     "For a word: its thresholds, or the pairs of cells whose order it rests on."},
    {kStorage, "comparisons_per_cell", kExact, "comparisons", kLower,
     "The same over the cells of a word."},
    {kStorage, "overprogram_rate", kRate, "", kLower,
     "The share of the words that are wrong before any ageing or noise: a cell has reached the "
     "next level's verify voltage, or ranks are out of order."},
    {kStorage, "ceiling_rate", kRate, "", kLower,
     "The share of the words in which a target was above the ceiling."},
    {kStorage, "wear_cycles", kExact, "cycles", kNeither,
     "The wear that the cells had. It differs from `device.pe_cycles` only under wear by charge."},
    {kStorage, "sensings_per_read", kExact, "sensings", kLower,
     "The thresholds, or the read levels of a ladder, or 1 for exact comparison."},
    {kStorage, "read_time_s", kExact, "s", kLower,
     "The time that those sensings of a word line take, by `device.timing`."},
    {kOther, "comparators_per_cell", kExact, "comparators", kLower,
     "For storage and counters: 1 against thresholds or through a ladder, and otherwise the pairs "
     "that are compared, over the cells. Word lines share them."},
    {kStorage, "pulse_rounds_per_write", kMean, "rounds", kLower,
     "The rounds of a pulse and its verify that writing a word line takes: those of the slowest "
     "cell, summed over a rank scheme's passes. It grows slowly with the word line's length."},
    {kStorage, "sensings_per_write", kMean, "sensings", kLower,
     "A verify in each of those rounds, and a sensing between one pass and the next."},
    {kStorage, "write_time_s", kMean, "s", kLower,
     "The time that writing a word line takes, by `device.timing`."},
    {kStorage, "cell_error_rate", kRate, "", kLower,
     "The share of the cells whose level, rank or LRM digit is wrong."},
    {kStorage, "threshold_N_error_rate", kRate, "", kLower,
     "The share of all cells that read on the wrong side of threshold N, from 1."},
    {kStorage, "page_N_error_rate", kRate, "", kLower,
     "The share of the bits of page N that read wrong, from 1."},
    {kStorage, "state_N_mean_v", kMean, "V", kNeither,
     "The mean sensed voltage of level or shared rank N, from 0, over the first million cells."},
    {kStorage, "state_N_sigma_v", kMean, "V", kNeither,
     "The standard deviation of those voltages."},
    {kStorage, "word_line_spread", kMean, "", kNeither,
     "For thresholds on word lines that differ: the standard deviation of the logarithm of a word "
     "line's error rate, taken as lognormal, without what mere counting adds."},
    {kCorrection, "frame_error_rate", kRate, "", kLower,
     "The share of frames that the decoder fails on, at every read. A wrong correction counts as a "
     "failure."},
    {kCorrection, "uber", kRate, "", kLower,
     "The uncorrectable bit error rate: failed frames over data bits read."},
    {kCorrection, "page_N_uber", kRate, "", kLower, "The same for page N."},
    {kCorrection, "reads_per_page", kMean, "reads", kLower,
     "With read retry: the reads until all frames of a page have decoded, or the list of offsets "
     "ends."},
    {kCorrection, "page_N_hard_information_bits", kOwn, "bits", kHigher,
     "With soft reads: the mutual information between a bit of page N and a hard read, over all "
     "word lines together."},
    {kCorrection, "page_N_soft_information_bits", kOwn, "bits", kHigher,
     "The same for a soft read. No code of a higher rate can work."},
    {kStorage, "read_threshold_N_v", kExact, "V", kNeither,
     "The thresholds that `read_v: optimal` chose."},
    {kOther, "effective_sample_size", kOwn, "errors", kNeither,
     "With `estimator: rare`: how many plain errors the weighted ones are worth. It describes the "
     "run, and has no interval."},
    {kOther, "voltage_needed_v", kExact, "V", kLower,
     "For a point that does not fit: the ceiling that it would need."},
};

}  // namespace

std::span<const MetricInfo> metric_catalog() { return kMetrics; }

const MetricInfo* find_metric_info(std::string_view name) {
  constexpr std::string_view kDigits = "0123456789";
  std::string family(name);
  const std::size_t first = name.find_first_of(kDigits);
  if (first != std::string_view::npos && first > 0 && name[first - 1] == '_')
    family.replace(first, name.find_first_not_of(kDigits, first) - first, "N");
  const auto* const found = std::ranges::find(kMetrics, family, &MetricInfo::name);
  return found != std::end(kMetrics) ? found : nullptr;
}

std::string metric_reference() {
  constexpr std::array<std::string_view, 5> kKinds{"Rate", "Mean", "Count", "Exact", ""};
  std::string page =
      "# Metrics\n\n"
      "<!-- Made by scripts/update-keys from the metrics that the program declares. -->\n\n"
      "Each metric is a row of results.csv. Its kind decides how its 95% interval is made, as\n"
      "[the methods](methods.md) explain. A lifetime has the metrics of counters too.\n";
  for (const std::string_view group : {kCounters, kLifetimes, kStorage, kCorrection, kOther}) {
    page += fmt::format(
        "\n## {}\n\n| Metric | Kind | Unit | Better | Definition |\n|---|---|---|---|---|\n",
        group);
    for (const MetricInfo& metric : kMetrics) {
      if (metric.group != group) continue;
      page += fmt::format("| `{}` | {} | {} | {} | {} |\n", metric.name, kKinds.at(metric.kind),
                          metric.unit,
                          metric.better == kNeither ? ""
                          : metric.better == kLower ? "lower"
                                                    : "higher",
                          metric.help);
    }
  }
  return page;
}

}  // namespace lrmsim
