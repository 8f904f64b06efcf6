#include "sim/library/lrmsim/job.hpp"

#include <fmt/core.h>

#include <atomic>
#include <chrono>
#include <utility>

#include "core/input_error.hpp"
#include "core/math/float_array.hpp"
#include "sim/job/job.hpp"
#include "sim/output/progress_bar.hpp"
#include "sim/output/terminal.hpp"
#include "sim/study/machine.hpp"
#include "sim/workloads/cancellation.hpp"

namespace lrmsim {
namespace {

/// Stands between one call of a job and the host's callback, on the host's thread.
class Call {
 public:
  explicit Call(std::function<bool(double, const std::string&)> on_progress)
      : on_progress_(std::move(on_progress)) {}
  Call(const Call&) = delete;
  Call& operator=(const Call&) = delete;
  ~Call() { drop_spare_memory(); }

  void show(double done, std::string_view work) {
    done_ = done;
    work_ = work;
    ask();
  }
  bool cancelled() const { return cancelled_; }

 private:
  using Clock = std::chrono::steady_clock;

  void ask() {
    asked_ = Clock::now();
    if (!cancelled_ && on_progress_) cancelled_ = !on_progress_(done_, work_);
  }

  std::function<bool(double, const std::string&)> on_progress_;
  double done_ = 0;
  std::string work_ = "checking the study";
  Clock::time_point asked_ = Clock::now();
  std::atomic<bool> cancelled_ = false;
  /// Checking a study can take a training run, to list its metrics.
  Cancellation cancellation_{cancelled_, [this] {
                               if (Clock::now() - asked_ >= std::chrono::milliseconds(100)) ask();
                             }};
};

ResultFolder::Earlier folder_rule(Job::Earlier earlier) {
  if (earlier == Job::Earlier::kRefuse) return ResultFolder::Earlier::kRefuse;
  return earlier == Job::Earlier::kResume ? ResultFolder::Earlier::kResume
                                          : ResultFolder::Earlier::kOverwrite;
}

}  // namespace

struct Job::Parts {
  Study study() const {
    return yaml ? parse_study(*yaml, file, settings) : load_study(file, settings);
  }
  std::size_t threads_for(const Study& study) const {
    return threads_within_memory(study, threads, [&](const std::string& text) { warn(text); });
  }
  void warn(const std::string& text) const {
    if (on_warning && !text.empty()) on_warning(masked(text));
  }

  std::string file;
  std::optional<std::string> yaml;
  std::vector<std::string> settings{};
  std::optional<std::size_t> threads{};
  std::function<bool(double, const std::string&)> on_progress{};
  std::function<void(const std::string&)> on_warning{};
};

Job::Job(const std::string& file, const std::optional<std::string>& yaml)
    : parts_(std::make_unique<Parts>(Parts{file, yaml})) {}

Job::Job(const Job& other) : parts_(std::make_unique<Parts>(*other.parts_)) {}

Job& Job::operator=(const Job& other) {
  if (this != &other) *parts_ = *other.parts_;
  return *this;
}

Job::~Job() = default;

void Job::set(const std::string& setting) { parts_->settings.push_back(setting); }

void Job::set_threads(std::size_t threads) {
  if (threads > kMostThreads) {
    throw InputError(fmt::format("threads is {}; give at most {}", threads, kMostThreads));
  }
  parts_->threads = threads > 0 ? std::optional(threads) : std::nullopt;
}

void Job::on_progress(std::function<bool(double, const std::string&)> callback) {
  parts_->on_progress = std::move(callback);
}

void Job::on_warning(std::function<void(const std::string&)> callback) {
  parts_->on_warning = std::move(callback);
}

std::optional<std::string> Job::run(const std::string& folder, Earlier earlier) const try {
  Call call(parts_->on_progress);
  const Study study = parts_->study();
  for (const std::string& warning : study.warnings) parts_->warn(warning);
  const auto show = [&](double done, std::string_view work) { call.show(done, work); };
  const RunSetup setup{.threads = parts_->threads_for(study),
                       .on_progress = progress_in_words(study, show),
                       .should_stop = [&] { return call.cancelled(); }};
  setup.on_progress({.left = 1});
  if (call.cancelled()) return std::nullopt;

  const ResultFolder place(folder, study, folder_rule(earlier));
  const FilledFolder filled = fill_folder(place, study, start_in(place, study, {}, false), setup);
  if (call.cancelled()) return std::nullopt;
  parts_->warn(filled.report_failure);
  for (const std::string& warning : filled.summary.warnings()) parts_->warn(warning);
  if (!filled.summary.has_figures()) {
    parts_->warn("no point fits the device; points.csv says what each needs");
  }
  return filled.summary.text();
} catch (const Cancelled&) {
  return std::nullopt;
}

std::optional<std::string> Job::fit(const std::string& data_file, const std::string& folder,
                                    const std::vector<std::string>& hold_out, Earlier earlier) const
    try {
  if (earlier == Earlier::kResume) throw InputError("a fit cannot be resumed; overwrite it");
  Call call(parts_->on_progress);
  const auto show = [&](double done, std::string_view work) {
    call.show(done, work);
    if (call.cancelled()) throw Cancelled();
  };
  const fit::Request request{.config = parts_->file,
                             .overrides = parts_->settings,
                             .data = data_file,
                             .hold_out = hold_out,
                             .threads = parts_->threads_for(parts_->study()),
                             .on_progress = show,
                             .config_text = parts_->yaml};
  const FitOutcome outcome = fit_into(folder, earlier == Earlier::kOverwrite, request);
  for (const std::string& warning : outcome.warnings) parts_->warn(warning);
  return outcome.summary;
} catch (const Cancelled&) {
  return std::nullopt;
}

}  // namespace lrmsim
