#include "models/mechanisms/charge_wear.hpp"

#include <numeric>

namespace lrmsim {

void ChargeWear::declare(Parameters& p) {
  p.number({"cycle_v", "The injected volts that wear a cell by one cycle."}, cycle_v_,
           {0.001, 1000});
}

void ChargeWear::start(const Cells& cells, Stream /*stream*/) {
  wear_.assign(cells.size(), cells.wear);
}

void ChargeWear::injected(const Cells& /*cells*/, const Injection& injection,
                          Victims& /*victims*/) {
  for (std::size_t i = 0; i < injection.gain.size(); ++i) {
    wear_[injection.first + i] += injection.gain[i] / cycle_v_;
  }
}

void ChargeWear::wear_out(Cells& cells) {
  cells.cell_wear.assign(wear_.begin(), wear_.end());
  cells.wear = std::accumulate(wear_.begin(), wear_.end(), 0.0) / static_cast<double>(wear_.size());
}

}  // namespace lrmsim
