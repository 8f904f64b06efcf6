#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace lrmsim {
inline namespace v1 {

/// A cyclic Gray code for (s,t,n) local rank modulation, in which each state is one push to the top
/// from the next. With s = t = n it is the balanced code of full rank modulation.
///
/// Bad arguments throw std::invalid_argument, whose message gives the cure. Copies are cheap, and
/// threads may share one.
class Code {
 public:
  enum class Alphabet { kPlain, kShallow };

  /// The state `step` pushes after an anchor.
  struct Position {
    std::string anchor = "0";  ///< In decimal, since it outgrows any integer type.
    std::size_t step = 0;
  };

  struct Move {
    Position from;
    std::size_t push = 0;  ///< The cell to raise above all that share a window with it.
  };

  /// 0 blocks stands for the square root of n. Full rank modulation takes neither last argument.
  Code(std::size_t s, std::size_t t, std::size_t n, std::size_t blocks = 0,
       Alphabet alphabet = Alphabet::kPlain);

  /// The ripple code for (1,2,n), which needs five levels at any count. An anchor is the start of a
  /// lap. n is a multiple of 4, from 40 to 65,536.
  static Code ripple(std::size_t n);

  /// How many anchors there are, in decimal.
  std::string anchors() const;

  /// The lowest whole numbers that hold the state, one for each cell.
  std::vector<std::uint32_t> encode(const Position& position) const;

  /// Nothing if the state is no codeword. Cells that share a window must not be tied.
  std::optional<Position> decode(const std::vector<double>& charges) const;

  /// The next `count` moves. Only the first costs an encoding.
  std::vector<Move> walk(const Position& from, std::size_t count) const;

  /// For the ripple code only, in decimal: the cycle's length, the number of pushes from anchor 0
  /// to a position, and the position after so many.
  std::string states() const;
  std::string count(const Position& position) const;
  Position position_of(const std::string& count) const;

 private:
  struct Parts;
  explicit Code(std::shared_ptr<const Parts> parts);

  std::shared_ptr<const Parts> parts_;
};

}  // namespace v1
}  // namespace lrmsim
