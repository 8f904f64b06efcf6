#include "models/mechanisms/wear_growth.hpp"

#include "core/math/portable.hpp"

namespace lrmsim {

void WearGrowth::declare(Parameters& p) {
  p.number({"doubling_cycles", "The wear at which the effect is twice that on an unworn cell."},
           doubling_cycles_, {1, 1e9}, "never");
  p.number({"wear_exponent", "The effect's growth goes with this power of the wear."}, exponent_,
           {0.1, 4});
  if (!grows()) p.idle("wear_exponent", "the effect does not grow with wear; set doubling_cycles");
}

double WearGrowth::coefficient() const {
  if (!doubling_cycles_) return 0;
  return 1 / (exponent_ == 1 ? *doubling_cycles_ : portable::pow(*doubling_cycles_, exponent_));
}

double WearGrowth::at(double wear) const {
  return 1 + coefficient() * portable::pow(wear, exponent_);
}

void WearGrowth::update(const Cells& cells) { excess_.update(cells, coefficient(), exponent_); }

}  // namespace lrmsim
