#include "sim/workloads/counter/verdict.hpp"

#include <array>

namespace lrmsim {
namespace {

/// The paper's rewrites differ in length, so its pushes can only be counted by walking.
constexpr int kMostAnchorsWalked = 4;

long pushes_between(const Position& from, const Position& to, const Counter& counter) {
  const std::unique_ptr<Counter> walker = counter.clone();
  if (walker->position() != from) walker->jump(from);
  long pushes = 0;
  for (; walker->position() != to; ++pushes) walker->skip();
  return pushes;
}

}  // namespace

std::string_view Verdict::name() const {
  constexpr std::array<std::string_view, 4> kNames{"right", "earlier", "later", "none"};
  return kNames[static_cast<std::size_t>(kind)];
}

Verdict Judge::judge_other(const Reading& reading, const Position& truth,
                           const Counter& counter) const {
  Verdict verdict{.kind = Verdict::Kind::kLost, .wrong_digits = reading.wrong_digits};
  if (!reading.other) return verdict;
  const Position& read = *reading.other;
  if (same_count(read, truth)) return {.wrong_digits = reading.wrong_digits};

  const Counter::Traits& traits = counter.traits();
  mpz_class distance = read.anchor - truth.anchor;
  if (wrapped_ && 2 * abs(distance) > traits.anchors) distance -= sgn(distance) * traits.anchors;
  if (traits.has_steps && unit_ == Unit::kPush) {
    if (const auto exact = counter.distance(truth, read, wrapped_)) {
      distance = *exact;
    } else if (distance == 0) {
      distance = static_cast<long>(read.step) - static_cast<long>(truth.step);
    } else if (mpz_cmpabs_ui(distance.get_mpz_t(), kMostAnchorsWalked) > 0) {
      verdict.far = true;
    } else {
      distance = distance > 0 ? pushes_between(truth, read, counter)
                              : -pushes_between(read, truth, counter);
    }
  }
  verdict.kind = distance < 0 ? Verdict::Kind::kEarlier : Verdict::Kind::kLater;
  verdict.distance_bin =
      sgn(distance) * static_cast<std::int64_t>(mpz_sizeinbase(distance.get_mpz_t(), 2));
  return verdict;
}

}  // namespace lrmsim
