#pragma once

#include <cstddef>
#include <variant>

#include "core/code/lrm_gray_code.hpp"
#include "core/code/rank_gray_code.hpp"
#include "core/code/ripple_code.hpp"
#include "core/code/table_code.hpp"
#include "core/input_error.hpp"

namespace lrmsim {

/// All kinds have the same methods to encode, decode and step.
using GrayCode = std::variant<LrmGrayCode, RankGrayCode, RippleCode, TableCode>;

/// A code that turns a position into the number of pushes since anchor 0, and back.
template <typename Code>
concept Counted = requires(const Code& code) {
  code.position_of(code.count(Position{}));
};

/// The code of full rank modulation if s = t = n, and then an InputError unless `blocks` is 0 and
/// the alphabet plain. Otherwise as for LrmGrayCode.
inline GrayCode make_gray_code(const Lrm& lrm, std::size_t blocks, Alphabet alphabet) {
  if (lrm.s() != lrm.n()) return LrmGrayCode(lrm, blocks, alphabet);
  if (blocks != 0 || alphabet != Alphabet::kPlain) {
    throw InputError("s = t = n is full rank modulation; leave out the blocks and the alphabet");
  }
  return RankGrayCode(lrm.n());
}

}  // namespace lrmsim
