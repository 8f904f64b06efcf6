#include "sim/engine/flash.hpp"

#include <algorithm>
#include <utility>

namespace lrmsim {

void Timing::declare(Parameters& p, bool erases) {
  p.section({"timing", "How long operations take."}, [&] {
    p.duration({"pulse", "One pulse and its verify. Cells that are programmed together share it."},
               pulse, Duration(1));
    p.duration({"sense", "One sensing of any number of cells."}, sense, {});
    if (erases) p.duration({"erase", "One erase."}, erase, Duration(1));
  });
}

Flash::Flash(const DeviceSettings& device, const Timing& timing, const PowerLoss& loss,
             std::size_t blocks, std::size_t cells, Stream stream, const MakeBlock& make_block)
    : device_(&device),
      timing_(&timing),
      pulse_limit_(device.pulse_limit()),
      power_(loss, stream.child("power")),
      stream_(stream) {
  blocks_.reserve(blocks);
  for (Stream cells_stream = stream; blocks_.size() < blocks;) {
    cells_stream = cells_stream.child("block");
    blocks_.push_back(make_block(device, cells, cells_stream));
  }
}

inline Duration Flash::until_failure() const {
  if (power_.on_wall_clock()) return power_.next_failure() - now_;
  return updating_ ? power_.next_failure() - busy_ : kNever;
}

inline void Flash::pass(Duration duration) {
  now_ += duration;
  if (updating_) busy_ += duration;
  for (Block& block : blocks_) block.wait(duration);
}

inline void Flash::hold(Duration duration, const Operation& operation) {
  if (observer_ == nullptr && power_.next_failure() == kNever) return pass(duration);
  const Duration left = until_failure();
  pass(std::min(duration, left));
  if (observer_ != nullptr) observer_->ended(*this, operation);
  if (left >= duration) return;
  power_.fail();
  throw PowerCut();
}

void Flash::sense(Sensing sensing, std::size_t first, std::span<float> volts,
                  std::size_t read_levels) {
  Block& block = blocks_[selected_];
  block.sense(sensing, first, volts);
  if (sensing == Sensing::kRead) block.count_reads(static_cast<double>(read_levels));
  hold(timing_->sense * read_levels, {Operation::Kind::kSense, now_, selected_, first, volts});
}

void Flash::limit_reads_to(Decisions decisions) {
  screen_.emplace(std::move(decisions), stream_.child("screen"));
}

CellRange Flash::read(std::span<float> volts, CellRange outdated, std::size_t read_levels) {
  Block& block = blocks_[selected_];
  if (!screen_ || block.read_noise() == nullptr) {
    sense(Sensing::kRead, 0, volts, read_levels);
    return {0, volts.size()};
  }
  if (std::exchange(screened_, selected_) != selected_) screen_->forget();
  const CellRange changed = screen_->look(block, volts, outdated);
  std::vector<float> shown;
  if (observer_ != nullptr && observer_->needs_volts()) {
    shown.assign(volts.begin(), volts.end());
    screen_->complete(block, shown);
    volts = shown;
  }
  block.count_reads(static_cast<double>(read_levels));
  hold(timing_->sense * read_levels, {Operation::Kind::kSense, now_, selected_, 0, volts});
  return changed;
}

void Flash::sense_around(std::size_t first, std::span<float> volts, std::size_t ring) {
  const std::size_t head = std::min(volts.size(), ring - first);
  blocks_[selected_].sense(Sensing::kVerify, first, volts.first(head));
  if (head < volts.size()) blocks_[selected_].sense(Sensing::kVerify, 0, volts.subspan(head));
  costs_.target_sensings += 1;
  hold(timing_->sense, {Operation::Kind::kSense, now_, selected_, first, volts});
}

bool Flash::program(std::size_t first, std::span<const float> targets) {
  const Duration left = until_failure();
  const double most = left > kNever / 2 ? pulse_limit_ : static_cast<double>(left / timing_->pulse);
  const Programmed done = blocks_[selected_].program(first, targets, most);
  costs_.pulses += done.pulses;
  costs_.charge_v += done.gain_v;
  const double longest = done.longest_train;
  costs_.pulse_rounds += longest;
  // A train that used all the time that was left is taken to have been cut, even if it was done.
  const bool cut = longest >= most && most < pulse_limit_;
  hold(timing_->pulse * (static_cast<std::int64_t>(longest) + (cut ? 1 : 0)),
       {Operation::Kind::kProgram, now_, selected_, first, targets, done.pulses});
  return longest < pulse_limit_;
}

void Flash::erase() {
  const Duration left = until_failure();
  if (left > Duration()) {
    blocks_[selected_].erase(std::min(nanoseconds(left) / nanoseconds(timing_->erase), 1.0));
    costs_.erases += 1;
  }
  hold(timing_->erase, {Operation::Kind::kErase, now_, selected_});
}

void Flash::idle_until(Duration time) {
  if (time <= now_) return;
  const Duration left = until_failure();
  if (left >= time - now_) return pass(time - now_);
  pass(left);
  power_.fail();
  throw PowerCut();
}

void Flash::set_temperature(double celsius) {
  for (Block& block : blocks_) block.set_temperature(celsius);
}

void Flash::restart() {
  now_ = busy_ = {};
  costs_ = {};
}

}  // namespace lrmsim
