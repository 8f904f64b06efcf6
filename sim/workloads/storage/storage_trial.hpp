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

  /// Where these cells lie in a wider block, in words. Only the columns from `first` to `end` are
  /// shown, and they are placed as in that block.
  struct Placement {
    std::size_t block_width;
    std::size_t origin;
    std::size_t first;
    std::size_t end;
  };

  /// Chooses the data. `plan` must outlive the trial.
  StorageTrial(const StoragePlan& plan, Stream stream);
  StorageTrial(const StoragePlan& plan, Stream stream, Placement placement);
  std::span<const float> states() const { return states_; }
  /// Other data may be put here before `write`.
  std::span<float> states() { return states_; }

  /// Erases, and programs the word lines in order. The cells do not age meanwhile.
  Written write(ImportanceSampler* sampler = nullptr);
  const Block& block() const { return *block_; }
  /// The Written::pass_rounds of each word line.
  const std::vector<std::vector<float>>& pass_rounds() const { return pass_rounds_; }

  /// Shows the true voltages, for statistics. This and `read` show only the words that are scored.
  void inspect(const LineBody& body) const;
  /// The same with the offsets of the sense amplifiers.
  void inspect_apparent(const LineBody& body) const;

  void age();
  void read(const LineBody& body);

 private:
  template <class Fill>
  void for_lines(const Fill& fill, const LineBody& body) const;

  const StoragePlan* plan_;
  Stream stream_;
  Placement placement_;
  FloatArray states_;
  std::optional<Block> block_;
  std::vector<std::vector<float>> pass_rounds_;
};

/// Calls `body` for the trial of `stream`. Where cells depend only on their neighbours, a block
/// that would not fit the cache comes as strips of columns, from the left. Each has spare
/// words at either side, so that all its shown cells have their neighbours.
void for_strips(const StoragePlan& plan, Stream stream,
                const std::function<void(StorageTrial&)>& body);

}  // namespace lrmsim
