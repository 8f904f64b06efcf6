#include "models/mechanisms/program_disturb.hpp"

#include <algorithm>

namespace lrmsim {

void ProgramDisturb::declare_across_lines(Parameters& p) {
  p.number({"other_word_lines", "The share of the rate that the block's other word lines get."},
           other_lines_, {0, 1});
}

void ProgramDisturb::injected(const Cells& cells, const Injection& injection,
                              Victims& /*victims*/) {
  float train = 0;
  for (std::size_t i = 0; i < injection.pulses.size(); ++i) {
    train = std::max(train, injection.pulses[i]);
    spare(injection.first + i, injection.pulses[i]);
  }
  dose_block(other_lines_ * train);
  dose_line(injection.first / cells.per_line, (1 - other_lines_) * train);
}

}  // namespace lrmsim
