#include <fmt/core.h>

#include <optional>

#include "core/code/alphabet.hpp"
#include "core/code/block_layout.hpp"
#include "core/code/lrm_gray_code.hpp"
#include "core/code/ripple_code.hpp"
#include "core/code/table_code.hpp"
#include "core/text/csv.hpp"
#include "sim/schemes/lrm_format.hpp"
#include "sim/schemes/rank_counter.hpp"
#include "sim/schemes/rank_spacing.hpp"
#include "sim/schemes/scheme.hpp"

namespace lrmsim {
namespace {

/// Local rank modulation.
class LrmScheme final : public Scheme {
 public:
  void declare(Parameters& parameters, Use use, const DeviceSettings& device) override;
  void review(Parameters& parameters, const DeviceSettings& device) const override;
  std::shared_ptr<const WordFormat> format(const DeviceSettings& device) const override;
  std::unique_ptr<Counter> counter(const DeviceSettings& device) const override;
  std::vector<Alternative> alternatives() const override;

 private:
  enum class CodeKind { kPaper, kRipple, kFile };

  void declare_sizes(Parameters& parameters);
  void declare_blocks(Parameters& parameters, Use use);
  Lrm lrm() const { return {s_, t_, n_}; }
  std::size_t blocks() const;

  CodeKind code_ = CodeKind::kPaper;
  std::optional<TableCode> listed_;
  std::uint64_t s_ = 1;
  std::uint64_t t_ = 2;
  std::uint64_t n_ = 64;
  std::optional<std::uint64_t> blocks_;
  Alphabet alphabet_ = Alphabet::kPlain;
  RankSpacing spacing_;
};

void LrmScheme::declare(Parameters& p, Use use, const DeviceSettings& device) {
  p.when(use == Use::kCounter, "workload.kind: counter or lifetime", [&] {
    p.choice(
        {"code", "The Gray code: the paper's, the ripple code for s = 1 and t = 2, or your own."},
        code_, {"paper", "ripple", "file"});
    p.when(code_ == CodeKind::kFile, "scheme.code: file", [&] {
      p.table({"file", "A CSV file of the code: its s and t, a first state, and its pushes.",
               kRequired},
              CodeTable::columns(),
              [&](const CsvTable& csv) { listed_.emplace(csv.as<CodeTable>()); });
    });
  });
  p.when(code_ != CodeKind::kFile, "no scheme.code: file", [&] { declare_sizes(p); });
  p.when(code_ == CodeKind::kPaper, "no scheme.code: ripple or file",
         [&] { declare_blocks(p, use); });
  p.when(use == Use::kStorage, "workload.kind: storage", [&] {
    p.choice({"write",
              "`margins` puts each cell margin_v above those that it must exceed. `spread` shares "
              "the headroom under top_v among the cells of each chain."},
             spacing_.spreads, {"margins", "spread"});
  });
  spacing_.declare(p, device);
  if (code_ == CodeKind::kPaper) {
    p.check(s_ > t_ ? "s" : "n", [&] { scheme_for_code(s_, t_, n_, blocks_.value_or(0)); });
    p.check(blocks_ ? "blocks" : "n", [&] { blocks(); });
  } else if (code_ == CodeKind::kRipple) {
    p.check(s_ != 1 ? "s" : "t", [&] {
      if (s_ == 1 && t_ == 2) return;
      throw InputError("the ripple code has s = 1 and t = 2; remove this key, or use code: paper");
    });
    p.check("n", [&] { static_cast<void>(RippleCode(n_)); });
  }
}

void LrmScheme::declare_sizes(Parameters& p) {
  p.whole({"s", "Cells from one window to the next."}, s_, 1, kMaxCodeWindow);
  p.whole({"t", "Cells in a window."}, t_, 2, kMaxCodeWindow);
  p.whole({"n", "Cells in a group.", kRequired}, n_, 2, kMaxCodeCells);
}

void LrmScheme::declare_blocks(Parameters& p, Use use) {
  p.whole({"blocks", "The code's blocks; `auto` is the square root of n."}, blocks_, 3,
          kMaxCodeBlocks, "auto");
  p.when(use == Use::kCounter, "workload.kind: counter or lifetime", [&] {
    p.choice({"alphabet", "How a block's patterns are numbered; `shallow` starts with low ones."},
             alphabet_, {"plain", "shallow"});
  });
}

void LrmScheme::review(Parameters& p, const DeviceSettings& device) const {
  spacing_.review(p, device, 2);  // The shortest chains have the widest gaps.
  review_ladder(p, device);
  review_levels(p, false, device.ladder.follows_thresholds());
}

std::size_t LrmScheme::blocks() const { return checked_blocks(lrm(), blocks_.value_or(0)); }

std::shared_ptr<const WordFormat> LrmScheme::format(const DeviceSettings& device) const {
  spacing_.check(device);
  return std::make_shared<LrmFormat>(device, spacing_, lrm(), blocks());
}

std::unique_ptr<Counter> LrmScheme::counter(const DeviceSettings& device) const {
  spacing_.check(device);
  const auto with = [&]<class Code>(const Code& code) -> std::unique_ptr<Counter> {
    return std::make_unique<GrayCounter<Code>>(code, spacing_, device.ladder);
  };
  if (listed_) return with(*listed_);
  if (code_ == CodeKind::kRipple) return with(RippleCode(n_));
  return with(LrmGrayCode(lrm(), blocks(), alphabet_));
}

std::vector<Scheme::Alternative> LrmScheme::alternatives() const {
  std::vector<Alternative> found;
  if (code_ != CodeKind::kPaper) return found;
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
  // It comes last because it changes the range, and a try with a size that it lacks just fails.
  if (s_ == 1 && t_ == 2) {
    const auto ripple = std::make_shared<LrmScheme>(*this);
    ripple->code_ = CodeKind::kRipple;
    found.push_back(
        {blocks_ || !plain ? "code: ripple (remove blocks and alphabet)" : "code: ripple", ripple});
  }
  return found;
}

}  // namespace

std::shared_ptr<Scheme> make_lrm_scheme() { return std::make_shared<LrmScheme>(); }

}  // namespace lrmsim
