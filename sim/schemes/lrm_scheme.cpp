#include "sim/schemes/lrm_scheme.hpp"

#include <fmt/core.h>

#include "core/code/block_layout.hpp"
#include "core/code/lrm_gray_code.hpp"
#include "sim/schemes/lrm_format.hpp"
#include "sim/schemes/rank_counter.hpp"

namespace lrmsim {

void LrmScheme::declare(Parameters& p, Use use, const DeviceSettings& /*device*/) {
  p.whole({"s", "Cells from one window to the next."}, s_, 1, kMaxCodeWindow);
  p.whole({"t", "Cells in a window."}, t_, 2, kMaxCodeWindow);
  p.whole({"n", "Cells in a group.", kRequired}, n_, 2, kMaxCodeCells);
  p.whole({"blocks", "The code's blocks; `auto` is the square root of n."}, blocks_, 3,
          kMaxCodeBlocks, "auto");
  p.when(use == Use::kCounter, "workload.kind: counter or lifetime", [&] {
    p.choice({"alphabet", "How a block's patterns are numbered; `shallow` starts with low ones."},
             alphabet_, {"plain", "shallow"});
  });
  spacing_.declare(p, use == Use::kStorage);
  p.check(s_ > t_ ? "s" : "n", [&] { scheme_for_code(s_, t_, n_, blocks_.value_or(0)); });
  p.check(blocks_ ? "blocks" : "n", [&] { blocks(); });
}

void LrmScheme::review(Parameters& p, const DeviceSettings& device) const {
  review_levels(p, false, device.ladder.follows_thresholds());
}

std::size_t LrmScheme::blocks() const { return checked_blocks(lrm(), blocks_.value_or(0)); }

std::shared_ptr<const WordFormat> LrmScheme::format(const DeviceSettings& device) const {
  spacing_.check(device);
  return std::make_shared<LrmFormat>(device, spacing_, lrm(), blocks());
}

std::unique_ptr<Counter> LrmScheme::counter(const DeviceSettings& device) const {
  spacing_.check(device);
  return std::make_unique<GrayCounter<LrmGrayCode>>(LrmGrayCode(lrm(), blocks(), alphabet_),
                                                    spacing_.margin_v, device.ladder);
}

std::vector<Scheme::Alternative> LrmScheme::alternatives() const {
  std::vector<Alternative> found;
  const auto add = [&](std::string change, std::size_t blocks, Alphabet alphabet) {
    const auto variant = std::make_shared<LrmScheme>(*this);
    variant->blocks_ = blocks;
    variant->alphabet_ = alphabet;
    found.push_back({std::move(change), variant});
  };
  const bool plain = alphabet_ == Alphabet::kPlain;
  if (plain) add("alphabet: shallow", blocks(), Alphabet::kShallow);
  for (std::size_t more = blocks() + 1; more <= kMaxCodeBlocks; ++more) {
    if (!blocks_work(lrm(), more)) continue;
    add(fmt::format("blocks: {}", more), more, alphabet_);
    if (plain)
      add(fmt::format("alphabet: shallow with blocks: {}", more), more, Alphabet::kShallow);
  }
  return found;
}

}  // namespace lrmsim
