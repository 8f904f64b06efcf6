#include "sim/library/lrmsim/code.hpp"

#include <utility>

#include "core/code/gray_code.hpp"
#include "core/input_error.hpp"
#include "core/text/scalars.hpp"

namespace lrmsim {
namespace {

Position inward(const Code::Position& at) { return {mpz_class(parse_digits(at.anchor)), at.step}; }
Code::Position outward(const Position& at) { return {at.anchor.get_str(), at.step}; }

Alphabet inward(Code::Alphabet alphabet) {
  return alphabet == Code::Alphabet::kPlain ? Alphabet::kPlain : Alphabet::kShallow;
}

const RippleCode& counted(const GrayCode& code) {
  if (const auto* ripple = std::get_if<RippleCode>(&code)) return *ripple;
  throw InputError("this code has no counts; go by its anchors, or use Code::ripple");
}

}  // namespace

struct Code::Parts {
  GrayCode code;
};

Code::Code(std::size_t s, std::size_t t, std::size_t n, std::size_t blocks, Alphabet alphabet)
    : parts_(std::make_shared<Parts>(Parts{make_gray_code({s, t, n}, blocks, inward(alphabet))})) {}

Code::Code(std::shared_ptr<const Parts> parts) : parts_(std::move(parts)) {}

Code Code::ripple(std::size_t n) { return Code(std::make_shared<Parts>(Parts{RippleCode(n)})); }

std::string Code::states() const { return counted(parts_->code).states().get_str(); }

std::string Code::count(const Position& position) const {
  return counted(parts_->code).count(inward(position)).get_str();
}

Code::Position Code::position_of(const std::string& count) const {
  return outward(counted(parts_->code).position_of(mpz_class(parse_digits(count))));
}

std::string Code::anchors() const {
  return std::visit([](const auto& code) { return code.anchors().get_str(); }, parts_->code);
}

std::vector<std::uint32_t> Code::encode(const Position& position) const {
  return std::visit([&](const auto& code) { return code.at(inward(position)).order().levels(); },
                    parts_->code);
}

std::optional<Code::Position> Code::decode(const std::vector<double>& charges) const {
  const auto decode = [&](const auto& code) {
    check_charges(code.lrm(), charges);
    return code.decode(Order::of(code.lrm(), charges));
  };
  const std::optional found = std::visit(decode, parts_->code);
  return found ? std::optional(outward(*found)) : std::nullopt;
}

std::vector<Code::Move> Code::walk(const Position& from, std::size_t count) const {
  const auto walk = [&](const auto& code) {
    std::vector<Move> moves;
    for (auto cursor = code.at(inward(from)); moves.size() < count; cursor.advance()) {
      moves.push_back({outward(cursor.position()), cursor.next_push()});
    }
    return moves;
  };
  return std::visit(walk, parts_->code);
}

}  // namespace lrmsim
