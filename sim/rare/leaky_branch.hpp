#pragma once

#include "sim/rare/biased_draws.hpp"
#include "sim/rare/branch.hpp"
#include "sim/rare/edge_pins.hpp"
#include "sim/rare/leak_forecast.hpp"

namespace lrmsim {

/// Biases a rank counter whose reads have no noise. It erases one cell high, runs without bias the
/// branch on that erase for a LeakForecast, and then runs it several times, each with one pair that
/// leaks unevenly.
class LeakyBranch final : public CounterTrial::Observer {
 public:
  /// `axes` are the erase, if it has any spread, and then the leakage. The arguments must outlive
  /// this.
  LeakyBranch(const FailureModes& modes, std::span<const RareDraw> axes, std::size_t cells,
              float margin_v, Stream stream, EdgePins* pins);

  Misreads run(const Fork& fork);

  void ended(const Flash& /*flash*/, const Operation& /*operation*/) override {}
  void happened(const CounterTrial& trial, CounterTrial::Event event,
                const Verdict& verdict) override;

 private:
  /// To the next erase, or until the trial has begun more than `last` increments. Returns how many.
  std::uint64_t follow(const Fork& fork, Observer& observer, std::uint64_t last);
  LeakMeter watch(const Fork& fork, float leakage, bool trace_lowest_cells, std::uint64_t& last);
  /// Runs without bias on the erase numbers as they stand.
  LeakForecast forecast(const Fork& fork, bool trace_lowest_cells);
  void aim_erase(const Fork& fork);
  /// Draws all numbers afresh, those of the erase close to `near`.
  void draw_near(std::span<const float> near, const DeviceSettings& device);

  bool erase_has_spread() const { return draws_.axes().size() > 1; }
  std::span<float> erase_numbers() {
    return erase_has_spread() ? draws_.all(0) : std::span<float>();
  }
  std::span<float> leakage_numbers() { return draws_.all(draws_.axes().size() - 1); }

  const FailureModes& modes_;
  float margin_v_;
  EdgePins* pins_;
  BiasedDraws draws_;
  CellShift erase_shift_;
  PairShift leakage_shift_;
  double weight_ = 0;
  Misreads misreads_;
};

}  // namespace lrmsim
