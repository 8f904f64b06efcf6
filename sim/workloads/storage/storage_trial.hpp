#pragma once

#include <functional>
#include <optional>

#include "sim/workloads/storage/storage_plan.hpp"

namespace lrmsim {

/// One block of random data. Call the steps in the order in which they stand.
class StorageTrial {
 public:
  /// A word line, or a stretch of its words that fits the first cache.
  struct Line {
    std::size_t index;
    std::size_t first_cell;
    std::size_t first_column;  ///< In words.
    std::span<const float> states;
    std::span<const float> volts;
  };
  using LineBody = std::function<void(const Line&)>;

  /// Chooses the data. `plan` must outlive the trial.
  StorageTrial(const StoragePlan& plan, Stream stream);
  std::span<const float> states() const { return states_; }
  /// Other data may be put here before `write`.
  std::span<float> states() { return states_; }

  /// Erases, and programs the word lines in order. That takes no time.
  Written write(Tilt* tilt = nullptr);
  const Block& block() const { return *block_; }

  /// Shows the true voltages, for statistics. This and `read` show only the words that are scored.
  void inspect(const LineBody& body, bool whole_lines = false) const;

  void age();
  void read(const LineBody& body, bool whole_lines = false);

 private:
  template <class Fill>
  void for_lines(const Fill& fill, const LineBody& body, bool whole_lines) const;

  const StoragePlan* plan_;
  Stream stream_;
  FloatArray states_;
  std::optional<Block> block_;
};

}  // namespace lrmsim
