#include "sim/engine/hazard_kernel.hpp"

#include "models/noise_tail.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sim/engine/hazard_kernel.cpp"
#include <hwy/foreach_target.h>

#include "core/math/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace lrmsim::HWY_NAMESPACE {

namespace {

HWY_INLINE void set_hazards(const Grading& grading, std::size_t reach,
                            std::span<const float> thresholds, std::size_t count, float* hazards) {
  for_lanes(count, [=](auto d, std::size_t i) HWY_ATTR {
    const float* const cell = grading.volts + i;
    const auto volts = hn::LoadU(d, cell);
    auto headroom = hn::Set(d, 1e30F);
    for (std::size_t distance = 1; distance <= reach; ++distance) {
      headroom = hn::Min(headroom, hn::Min(hn::AbsDiff(volts, hn::LoadU(d, cell - distance)),
                                           hn::AbsDiff(volts, hn::LoadU(d, cell + distance))));
    }
    headroom = hn::Mul(headroom, hn::Set(d, 0.5F));
    for (const float threshold : thresholds) {
      headroom = hn::Min(headroom, hn::AbsDiff(volts, hn::Set(d, threshold)));
    }
    const auto spare = hn::Sub(
        headroom, hn::Add(hn::LoadU(d, grading.slack + i), hn::Set(d, grading.first_radius_v)));
    const auto grade =
        hn::Min(hn::Mul(hn::Max(spare, hn::Zero(d)), hn::Set(d, grading.grades_per_volt)),
                hn::Set(d, float{NoiseTail::kLastGrade}));
    const hn::RebindToSigned<decltype(d)> ints;
    const auto power =
        hn::Sub(hn::Set(ints, 127 + NoiseTail::kLastGrade), hn::ConvertTo(ints, grade));
    const auto hazard = hn::BitCast(d, hn::ShiftLeft<23>(power));
    hn::StoreU(hn::IfThenElse(hn::Gt(spare, hn::Zero(d)), hazard, hn::Set(d, kNoHeadroom)), d,
               hazards + i);
  });
}

}  // namespace

float grade_cells(const Grading& grading, std::size_t count, float* hazards) {
  const Decisions& decisions = *grading.decisions;
  if (decisions.reach == 1 && decisions.thresholds.empty() && count == kScreenGroup) {
    set_hazards(grading, 1, {}, kScreenGroup, hazards);  // Unrolled.
  } else {
    set_hazards(grading, decisions.reach, decisions.thresholds, count, hazards);
  }
  const Floats d;
  auto sums = hn::Zero(d);
  for (std::size_t i = 0; i < kScreenGroup; i += hn::Lanes(d)) {
    sums = hn::Add(sums, hn::LoadU(d, hazards + i));
  }
  return hn::GetLane(hn::SumOfLanes(d, sums));
}

}  // namespace lrmsim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lrmsim {

HWY_EXPORT(grade_cells);
float grade_cells(const Grading& grading, std::size_t count, float* hazards) {
  return HWY_DYNAMIC_DISPATCH(grade_cells)(grading, count, hazards);
}

}  // namespace lrmsim
#endif
