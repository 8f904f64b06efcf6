#pragma once

#include <optional>

#include "core/code/alphabet.hpp"
#include "core/code/table_code.hpp"
#include "sim/schemes/rank_spacing.hpp"
#include "sim/schemes/scheme.hpp"

namespace lrmsim {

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

}  // namespace lrmsim
