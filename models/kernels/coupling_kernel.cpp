#include "models/kernels/coupling_kernel.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/kernels/coupling_kernel.cpp"
#include <hwy/foreach_target.h>

#include "core/math/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace lrmsim::HWY_NAMESPACE {

/// By inversion, from the power series of the normal quantile, which is good to 1e-7 this close to
/// the mean.
void add_coupled(std::span<float> shift, float mean, const float* uniform, const float* gain) {
  constexpr float kRelativeSigma = 0.4F;
  constexpr float kMassInside = 0.49484013F;  // The integral of exp(-z^2 / 2) over |z| < 0.25.
  Strip z;
  for_stages(
      shift.size(),
      [&](auto d, std::size_t i, std::size_t slot) HWY_ATTR {
        const auto centred = hn::Sub(hn::LoadU(d, uniform + i), hn::Set(d, 0.5F));
        const auto y = hn::Mul(centred, hn::Set(d, kMassInside));
        z.set(d, slot,
              hn::Mul(y, polynomial(d, hn::Mul(y, y), 1.0F, 1.0F / 6, 7.0F / 120, 127.0F / 5040)));
      },
      [&](auto d, std::size_t i, std::size_t slot) HWY_ATTR {
        const auto gamma =
            hn::Mul(hn::Set(d, mean), polynomial(d, z.at(d, slot), 1.0F, kRelativeSigma));
        hn::StoreU(hn::Add(hn::LoadU(d, &shift[i]), hn::Mul(gamma, hn::LoadU(d, gain + i))), d,
                   &shift[i]);
      });
}

}  // namespace lrmsim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lrmsim {

HWY_EXPORT(add_coupled);
void add_coupled(std::span<float> shift, float mean, const float* uniform, const float* gain) {
  HWY_DYNAMIC_DISPATCH(add_coupled)(shift, mean, uniform, gain);
}

}  // namespace lrmsim
#endif
