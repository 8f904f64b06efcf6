#include "models/block.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <utility>

#include "models/kernels/pulse_train.hpp"

namespace lrmsim {
namespace {

/// False if the sum has no such distribution.
bool add_to_model(const VerifyNoise* noise, NoiseModel& model) {
  if (noise == nullptr) return false;
  const bool normal = noise->near.distribution() == Distribution::kNormal;
  float& scale = normal ? model.sigma_v : model.laplace_v;
  if (scale != 0 || (!normal && noise->near.distribution() != Distribution::kLaplace)) return false;
  scale = noise->scale.of(0);
  return noise->scale.from(0).each == nullptr;
}

}  // namespace

template <class Self, class Body>
void Block::for_users(Self& self, Hook hook, const Body& body) {
  for (std::uint32_t left = self.users_[static_cast<std::size_t>(hook)]; left != 0;
       left &= left - 1) {
    body(*self.mechanisms_[static_cast<std::size_t>(std::countr_zero(left))]);
  }
}

Block::Block(const DeviceSettings& device, std::size_t cells, std::size_t per_line, Stream stream,
             ImportanceSampler* sampler)
    : device_(&device),
      limits_{static_cast<float>(device.max_v), static_cast<float>(device.pulse_limit())},
      relative_spread_(static_cast<float>(device.step_sigma_v / device.step_v)),
      erase_draws_(kEraseDraw.name, kEraseDraw.distribution),
      step_draws_(stream.child("step"), Distribution::kNormal),
      acceleration_(device.acceleration(device.temperature_c)) {
  cells_.per_line = per_line;
  cells_.volts.resize(cells);
  cells_.charge.assign(cells, 0);
  cells_.wear = device.pe_cycles;
  cells_.sampler = sampler;
  cells_.line_draws = device.line_draws;
  erase_draws_.start(stream);
  draw_erased_voltages();
  if (device.offset_sigma_v > 0) {
    Draws draws(stream.child("offset"), Distribution::kNormal);
    offsets_.resize(per_line);
    for (float& offset : offsets_)
      offset = static_cast<float>(device.offset_sigma_v) * draws.take(1)[0];
  }
  for (const DeviceSettings::Model& model : device.models) {
    Mechanism& mechanism = *mechanisms_.emplace_back(model.prototype->clone());
    mechanism.start(cells_, stream.child(model.section));
    for (std::size_t hook = 0; hook < users_.size(); ++hook) {
      if (mechanism.overrides(static_cast<Hook>(hook)))
        users_[hook] |= 1U << (mechanisms_.size() - 1);
    }
  }
  begin_cycle();
}

void Block::begin_cycle() {
  for (auto& mechanism : mechanisms_) mechanism->erased(cells_);
  touched_ = {0, cells_.size()};
  reads_ = 0;
  NoiseModel model;
  bool known = true;
  for_users(*this, Hook::kAddNoise,
            [&](Mechanism& each) { known &= add_to_model(each.noise(), model); });
  read_noise_ = known ? std::optional(model) : std::nullopt;
}

void Block::set_temperature(double celsius) {
  const double acceleration = device_->acceleration(celsius);
  if (acceleration == acceleration_) return;
  acceleration_ = acceleration;
  earlier_hours_ = cells_.hours;
  elapsed_ = {};
}

void Block::draw_erased_voltages() {
  const auto mean = static_cast<float>(device_->erase_mean_v);
  const auto sigma = static_cast<float>(device_->erase_sigma_v);
  if (sigma == 0) {
    std::fill(cells_.volts.begin(), cells_.volts.end(), mean);
    return;
  }
  for_chunks(cells_.size(), [&](std::size_t first, std::size_t count) {
    rescale({&cells_.volts[first], count}, mean, sigma,
            erase_draws_.take(cells_, first, count).data(), limits_.max_v);
  });
}

void Block::erase(double fraction) {
  std::vector<float> before(fraction < 1 ? cells_.size() : 0);
  voltages(0, before);
  for (auto& mechanism : mechanisms_) mechanism->wear_out(cells_);
  earlier_charge_.resize(cells_.size());
  for (std::size_t i = 0; i < cells_.size(); ++i) {
    earlier_charge_[i] += std::exchange(cells_.charge[i], 0.0F);
  }
  draw_erased_voltages();
  for (std::size_t i = 0; i < before.size(); ++i) {
    cells_.volts[i] = before[i] + static_cast<float>(fraction) * (cells_.volts[i] - before[i]);
  }
  cells_.hours = earlier_hours_ = 0;
  elapsed_ = {};
  begin_cycle();
}

Programmed Block::program(std::size_t first, std::span<const float> targets, double most_pulses) {
  const PulseLimits limits{limits_.max_v,
                           static_cast<float>(std::min<double>(most_pulses, limits_.pulses))};
  if (!offsets_.empty()) {
    true_targets_.assign(targets.begin(), targets.end());
    remove_offsets(first, true_targets_);
    targets = true_targets_;
  }
  gain_.resize(targets.size());
  pulses_.resize(targets.size());
  const std::span gain(gain_);
  const std::span pulses(pulses_);
  voltages(first, gain);
  const Factor step = steps(first, pulses);
  if (device_->programs_in_closed_form()) {
    inject_exactly(targets.data(), step, limits, gain, pulses.data());
    if (cells_.sampler != nullptr) {
      cells_.sampler->pin_overshoots(*this, first, targets.data(), pulses.data(), gain);
    }
  } else {
    const PulseTrains trains{limits, step, relative_spread_, &step_draws_, verify_noises()};
    if (device_->has_coarse_pulses()) {
      const CoarsePulses coarse{
          static_cast<float>(device_->coarse_step_v.value_or(0) / device_->step_v),
          static_cast<float>(device_->coarse_until_v.value_or(0))};
      inject_coarse_then_fine(trains, coarse, first, targets.data(), gain, pulses.data());
    } else {
      inject_pulse_by_pulse(trains, first, targets.data(), gain, pulses.data());
    }
  }
  announce(first, gain);
  const Programmed done = deposit(gain, pulses.data(), &cells_.volts[first], &cells_.charge[first]);
  for_users(*this, Hook::kInjected, [&](Mechanism& each) {
    each.injected(cells_, {first, gain, pulses}, *this);
  });
  return done;
}

std::span<VerifyNoise* const> Block::verify_noises() {
  if (noises_.found) return *noises_.found;
  std::vector<VerifyNoise*>& found = noises_.found.emplace();
  if (device_->verify == DeviceSettings::Verify::kExact) return found;
  for (auto& mechanism : mechanisms_) {
    VerifyNoise* const noise = mechanism->noise();
    if (noise != nullptr) found.push_back(noise);
  }
  return found;
}

void Block::announce(std::size_t first, std::span<const float> gain) {
  touched_.cover({first, first + gain.size()});
  for_users(*this, Hook::kGaining, [&](Mechanism& each) { each.gaining(cells_, first, gain); });
}

void Block::raise(std::size_t first, std::span<float> gain) {
  for_chunks(gain.size(), [&](std::size_t offset, std::size_t count) {
    std::array<float, kChunk> volts;
    voltages(first + offset, {volts.data(), count});
    limit_gain(volts.data(), limits_.max_v, gain.subspan(offset, count));
  });
  announce(first, gain);
  add_scaled({&cells_.volts[first], gain.size()}, {1}, gain.data());
}

void Block::sense(Sensing sensing, std::size_t first, std::span<float> volts) {
  const bool noisy = sensing == Sensing::kRead || device_->verify == DeviceSettings::Verify::kNoisy;
  for (; volts.size() > kChunk; first += kChunk, volts = volts.subspan(kChunk)) {
    sense(sensing, first, volts.first(kChunk));
  }
  apparent_voltages(first, volts);
  if (noisy) add_noise(sensing, first, volts);
}

void Block::add_offsets(std::size_t first, std::span<float> volts, float sign) const {
  for (std::size_t column = first % offsets_.size(); !volts.empty(); column = 0) {
    const std::size_t count = std::min(volts.size(), offsets_.size() - column);
    add_scaled(volts.first(count), {sign}, &offsets_[column]);
    volts = volts.subspan(count);
  }
}

void Block::add_noise(Sensing sensing, std::size_t first, std::span<float> volts) {
  for_users(*this, Hook::kAddNoise,
            [&](Mechanism& each) { each.add_noise(cells_, sensing, first, volts); });
}

void Block::bound_drift(Horizon horizon, std::size_t first, std::span<float> bounds) const {
  std::fill(bounds.begin(), bounds.end(), 0.0F);
  for_users(*this, Hook::kDrift,
            [&](const Mechanism& each) { each.bound_drift(cells_, horizon, first, bounds); });
}

std::size_t Block::batch_width() const {
  return device_->reach.own_line ? cells_.per_line : kChunk;
}

bool Block::foreseeable() const {
  // Once time has passed, new charge changes how the old has drifted.
  return device_->programs_in_closed_form() && cells_.sampler == nullptr && cells_.hours == 0 &&
         !device_->reach.own_line && offsets_.empty();
}

Factor Block::steps(std::size_t first, std::span<float> scratch) const {
  const auto step = static_cast<float>(device_->step_v);
  if (!uses(Hook::kScaleSteps)) return {step};
  std::ranges::fill(scratch, step);
  for_users(*this, Hook::kScaleSteps,
            [&](const Mechanism& each) { each.scale_steps(first, scratch); });
  return {0, scratch.data()};
}

void Block::count_reads(double reads) {
  reads_ += reads;
  for_users(*this, Hook::kWasRead, [&](Mechanism& each) { each.was_read(cells_, reads); });
}

void Block::voltages(std::size_t first, std::span<float> volts) const {
  const auto drift = [&](std::span<float> written) {
    for_users(*this, Hook::kDrift,
              [&](const Mechanism& each) { each.drift(cells_, first, written); });
  };
  if (volts.size() < kFewElements && first + kFewElements <= cells_.size()) {
    // One short vector takes no longer than one cell.
    std::array<float, kFewElements> few;
    std::memcpy(few.data(), &cells_.volts[first], sizeof few);
    drift(few);
    for (std::size_t i = 0; i + 1 < kFewElements; ++i) {
      if (i < volts.size()) volts[i] = few[i];
    }
    return;
  }
  std::copy_n(&cells_.volts[first], volts.size(), volts.begin());
  drift(volts);
}

}  // namespace lrmsim
