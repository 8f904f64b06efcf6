#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "sim/schemes/scheme.hpp"
#include "sim/schemes/tally_counter.hpp"

namespace lrmsim {
namespace {

/// The conventional counter, also called a unary counter.
class TallyScheme final : public Scheme {
 public:
  void declare(Parameters& parameters, Use use, const DeviceSettings& device) override;
  void review(Parameters& parameters, const DeviceSettings& device) const override;
  std::unique_ptr<Counter> counter(const DeviceSettings& device) const override;
  std::optional<Alternative> untuned() const override;

 private:
  void declare_placing(Parameters& parameters);
  std::uint64_t base_cells() const;

  std::uint64_t n_ = 2;
  std::uint64_t levels_ = 16;
  std::optional<std::uint64_t> base_cells_;
  std::vector<double> verify_v_;
  std::vector<double> read_v_;
  std::optional<Duration> placed_age_;
  std::optional<double> placed_wear_;
  std::uint64_t reference_cells_ = 0;
};

void TallyScheme::declare(Parameters& p, Use /*use*/, const DeviceSettings& device) {
  p.whole({"n", "Cells in all, those of the base included.", kRequired}, n_, 2, 65536);
  p.whole({"levels", "Levels of a counting cell."}, levels_, 2, 16);
  p.whole({"base_cells", "Cells that count the erases, a bit each; `auto` is n / 4, from 1 to 24."},
          base_cells_, 1, 40, "auto");
  p.numbers({"verify_v", "The levels above the erased one; `auto` spreads them over the window."},
            verify_v_, kAnyVoltage, "auto");
  p.numbers({"read_v", "The thresholds between the levels; `auto` is the middle of each gap."},
            read_v_, kAnyVoltage, "auto");
  LevelSpan span;
  span.declare(p);
  declare_placing(p);
  p.check("base_cells", [&] {
    if (base_cells_.value_or(0) < n_) return;
    throw InputError(fmt::format("no cell is left to count; give fewer than n, {}", n_));
  });
  const auto check_length = [&](std::string_view key, const std::vector<double>& list) {
    p.check(key, [&] {
      if (list.empty() || list.size() + 1 == levels_) return;
      throw InputError(fmt::format("{} levels need {} voltages; change this list or `levels`",
                                   levels_, levels_ - 1));
    });
  };
  check_length("verify_v", verify_v_);
  check_length("read_v", read_v_);
  p.check(span.key(), [&] {
    if (span.given() && verify_v_.empty()) verify_v_ = even_levels(device, levels_ - 1);
    span.stretch(verify_v_);
  });
}

void TallyScheme::declare_placing(Parameters& p) {
  p.section(
      {"placed_for", "Places the `auto` levels and thresholds by measuring test cells."}, [&] {
        p.duration({"age", "The longest that a count must stand, at device.temperature_c."},
                   placed_age_, {}, "none");
        p.when(placed_age_.has_value(), "scheme.placed_for.age", [&] {
          p.number({"cycles", "The wear to allow for; `device` is device.pe_cycles."}, placed_wear_,
                   {0, 1e7}, "device");
          p.check("age", [&] {
            if (!read_v_.empty())
              throw InputError("scheme.read_v leaves nothing to place; remove one of the two");
          });
        });
      });
  p.whole(
      {"reference_cells",
       "Cells that are written full at each erase, and do not count. The thresholds then follow "
       "the drift of this many of the latest full cells, if there are 4 levels or more."},
      reference_cells_, 0, 65536);
  p.check("reference_cells", [&] {
    if (reference_cells_ == 0) return;
    if (!placed_age_) {
      throw InputError(
          "the tally must know how its levels move with them; give scheme.placed_for.age");
    }
    if (reference_cells_ + base_cells() < n_) return;
    throw InputError(fmt::format("no cell is left to count; give fewer than {}",
                                 n_ - std::min(base_cells(), n_)));
  });
}

std::uint64_t TallyScheme::base_cells() const {
  constexpr std::uint64_t kAmpleBase = 24;  // More erases than any flash survives.
  return base_cells_.value_or(std::clamp<std::uint64_t>(n_ / 4, 1, kAmpleBase));
}

void TallyScheme::review(Parameters& p, const DeviceSettings& device) const {
  review_pulses(p, device, verify_v_);
  review_levels(p, false, false);
  if (reference_cells_ > 0) return;
  for (const char* const key : {"step_v", "settings", "offset_v"}) {
    p.idle(std::string("device.ladder.") + key, "a tally has thresholds of its own; remove it");
  }
}

std::optional<Scheme::Alternative> TallyScheme::untuned() const {
  if (!placed_age_) return std::nullopt;
  auto even = std::make_shared<TallyScheme>(*this);
  even->placed_age_.reset();
  return Alternative{"scheme.placed_for", even};
}

std::unique_ptr<Counter> TallyScheme::counter(const DeviceSettings& device) const {
  // With fewer, a threshold that moves would also have to suit the full cells of every age.
  constexpr std::uint64_t kLeastFollowingLevels = 4;
  TallyLevels placed{verify_v_, read_v_};
  if (placed_age_) {
    const TallyDuty duty{
        placed_wear_.value_or(device.pe_cycles), *placed_age_,
        reference_cells_ > 0 && levels_ >= kLeastFollowingLevels,
        // With three levels, the top threshold is the one that all the full cells are read against.
        levels_ == 3 ? static_cast<double>(n_) / 2 : 1};
    placed = place_levels(device, duty, levels_ - 1, verify_v_);
  }
  if (placed.verify_v.empty()) placed.verify_v = even_levels(device, levels_ - 1);
  if (placed.read_v.empty()) placed.read_v = middle_thresholds(device, placed.verify_v);
  return std::make_unique<TallyCounter>(n_, base_cells(), reference_cells_, std::move(placed),
                                        device.ladder);
}

}  // namespace

std::shared_ptr<Scheme> make_tally_scheme() { return std::make_shared<TallyScheme>(); }

}  // namespace lrmsim
