#include "core/code/position.hpp"

#include <fmt/core.h>

#include "core/input_error.hpp"

namespace lrmsim {

void check_index(const char* what, const mpz_class& index, const mpz_class& end) {
  if (index >= 0 && index < end) return;
  throw InputError(fmt::format("there is no {0} {1}; this code's {0}s run from 0 to {2}", what,
                               index.get_str(), mpz_class(end - 1).get_str()));
}

void check_step(std::size_t step, std::size_t steps) {
  if (step < steps) return;
  throw InputError(
      fmt::format("there is no step {}; this anchor's steps run from 0 to {}", step, steps - 1));
}

}  // namespace lrmsim
