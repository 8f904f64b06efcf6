#include "sim/schemes/controller.hpp"

#include <utility>

#include "core/input_error.hpp"

namespace lrmsim {

void ControllerSettings::declare(Parameters& p) {
  p.choice(
      {"mode",
       "`tracking` remembers the count while it has power. `memoryless` reads the cells before "
       "each increment, and goes on from whatever it read."},
      mode, {"tracking", "memoryless"});
  p.choice({"layout", "`two_blocks` keeps the old copy until a new one has verified."}, layout,
           {"one_block", "two_blocks"});
  p.when(two_blocks(), "controller.layout: two_blocks", [&] {
    p.number({"flag_v",
              "The voltage of the flag that marks a good copy; `auto` is 2 V above the "
              "erased cells, or the ceiling."},
             flag_v, kAnyVoltage, "auto");
  });
  p.whole({"rereads", "How often a read that gives no codeword is tried again."}, rereads, 0, 100);
  p.whole({"votes", "Sensings in a read; each comparison goes by their majority."}, votes, 1, 99);
  p.check("votes", [&] {
    if (votes % 2 == 0) throw InputError("an even number of votes can tie; give an odd one");
  });
  p.flag({"repair", "Takes a word that is no codeword as the nearest one, if there is just one."},
         repair);
  p.duration({"scrub_every", "Erases and rewrites the cells once they are this old."}, scrub_every,
             std::chrono::seconds(1), "never");
  p.number(
      {"scrub_margin_v", "Erases and rewrites after a read with a comparison closer than this."},
      scrub_margin_v, above(0, 1000), "none");
}

void skip_increment(Counter& counter, Unit unit) {
  do {
    counter.skip();
  } while (unit == Unit::kAnchor && counter.position().step != 0);
}

Controller::Controller(const ControllerSettings& settings, Unit unit,
                       std::unique_ptr<Counter> counter, Flash flash)
    : settings_(&settings),
      unit_(unit),
      counter_(std::move(counter)),
      flash_(std::move(flash)),
      flags_(flash_.device(), counter_->traits().cells, settings.flag_v),
      sensed_(settings.votes * counter_->traits().cells) {
  // A margin is measured in volts, which no list of decisions covers.
  if (settings.scrub_margin_v) return;
  if (std::optional decisions = counter_->decisions()) flash_.limit_reads_to(std::move(*decisions));
}

std::size_t Controller::cells_needed(const ControllerSettings& settings, const Counter& counter) {
  return counter.traits().cells + (settings.two_blocks() ? BlockFlags::kCells : 0);
}

void Controller::write() {
  const float asked_v = counter_->write(flash_);
  if (asked_v > flash_.device().reach_v()) throw DoesNotFit{asked_v};
}

void Controller::format() {
  write();
  if (settings_->two_blocks()) flags_.mark(flash_, copy_);
}

bool Controller::increment() {
  stage_ = Stage::kPush;
  flash_.select(copy_.block);
  const auto unfinished = [&] { return unit_ == Unit::kAnchor && counter_->position().step != 0; };
  do {
    if (counter_->push(flash_)) continue;
    if (unfinished()) skip_increment(*counter_, unit_);
    return false;
  } while (unfinished());
  stage_ = Stage::kResting;
  return true;
}

void Controller::erase_and_write() {
  stage_ = Stage::kErase;
  flash_.erase();
  stage_ = Stage::kRewrite;
  write();
}

void Controller::rewrite() {
  if (settings_->two_blocks()) {
    // After this many tries the new copy is used anyway: the old one has no headroom left.
    constexpr int kTries = 3;
    flash_.select(copy_.next().block);
    int tries = 0;
    do {
      erase_and_write();
    } while (!read_once(Sensing::kVerify).as_expected && ++tries < kTries);
    flags_.mark(flash_, copy_.next());
    copy_ = copy_.next();
  } else {
    erase_and_write();
  }
  thin_ = false;
  stage_ = Stage::kResting;
}

Reading Controller::read_once(Sensing sensing) {
  const std::size_t cells = counter_->traits().cells;
  const std::size_t read_levels = counter_->traits().sensings;
  // All cells count as changed after a verify, or if the power fails on the way.
  CellRange outdated = std::exchange(changed_, {0, cells});
  CellRange changed;
  for (std::size_t first = 0; first < sensed_.size(); first += cells) {
    const std::span volts(&sensed_[first], cells);
    costs_.sensings += static_cast<double>(read_levels);
    if (sensing == Sensing::kRead) {
      changed.cover(flash_.read(volts, outdated, read_levels));
    } else {
      flash_.sense(sensing, 0, volts, read_levels);
      changed = {0, cells};
    }
    outdated.cover(changed);
  }
  changed_ = changed;
  return counter_->interpret(sensed_, outdated);
}

Reading Controller::read(bool find_copy, bool booting) {
  Reading reading;
  bool has_word = false;
  torn_ = false;
  for (std::uint64_t tries = 0; tries <= settings_->rereads && !reading.is_codeword(); ++tries) {
    std::optional<BlockFlags::Copy> copy = copy_;
    if (find_copy && settings_->two_blocks()) {
      costs_.sensings += 2;
      copy = flags_.newest(flash_);
    }
    if (!copy) continue;
    found_ = *copy;
    flash_.select(found_.block);
    reading = read_once(Sensing::kRead);
    has_word = true;
  }
  if (!has_word) return reading;
  if (booting && !reading.is_codeword()) {
    reading.other = counter_->torn();
    torn_ = reading.is_codeword();
  }
  if (settings_->repair && !reading.is_codeword()) {
    costs_.repair_searches += 1;
    reading.other = counter_->nearest();
  }
  if (settings_->scrub_margin_v) {
    thin_ |=
        counter_->margin({sensed_.data(), counter_->traits().cells}) < *settings_->scrub_margin_v;
  }
  return reading;
}

void Controller::adopt(const Reading& reading) {
  if (reading.other) counter_->jump(*reading.other);
  if (reading.is_codeword()) copy_ = found_;
}

Reading Controller::recall() {
  Reading reading = read(true, false);
  adopt(reading);
  return reading;
}

Reading Controller::boot() {
  stage_ = Stage::kResting;
  Reading reading = read(true, true);
  if (!reading.is_codeword()) return reading;
  adopt(reading);
  // The flag may have been cut short just above its threshold.
  if (settings_->two_blocks()) flags_.mark(flash_, copy_);
  if (torn_ && !counter_->push(flash_)) rewrite();
  return {.other = counter_->position(), .wrong_digits = reading.wrong_digits};
}

void Controller::restore(const Position& position) {
  counter_->jump(position);
  rewrite();
}

}  // namespace lrmsim
