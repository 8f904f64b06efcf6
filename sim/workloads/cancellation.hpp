#pragma once

#include <atomic>
#include <exception>
#include <functional>
#include <utility>

namespace lrmsim {

/// Thrown in place of a result that is no longer wanted.
struct Cancelled : std::exception {
  const char* what() const noexcept override { return "cancelled"; }
};

/// While one lives, the searches on its thread end once `flag` is set. They end by
/// throwing Cancelled, so that no figure ever rests on a search that was cut short.
class Cancellation {
 public:
  /// `poll` is for a thread that has no other to set its flag. It is called very often.
  explicit Cancellation(const std::atomic<bool>& flag, std::function<void()> poll = {})
      : flag_(flag), poll_(std::move(poll)), outer_(std::exchange(current_, this)) {}
  Cancellation(const Cancellation&) = delete;
  Cancellation& operator=(const Cancellation&) = delete;
  ~Cancellation() { current_ = outer_; }

  /// Each long loop of Workload::prepare calls this.
  static void check() {
    if (current_ == nullptr) return;
    if (current_->poll_) current_->poll_();
    if (current_->flag_) throw Cancelled();
  }

  /// For a search's Experiment::run, which check() must follow.
  static const std::atomic<bool>& flag() {
    static const std::atomic<bool> kNever = false;
    return current_ != nullptr ? current_->flag_ : kNever;
  }

 private:
  static inline thread_local const Cancellation* current_ = nullptr;

  const std::atomic<bool>& flag_;
  std::function<void()> poll_;
  const Cancellation* outer_;
};

}  // namespace lrmsim
