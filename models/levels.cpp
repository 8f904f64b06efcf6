#include "models/levels.hpp"

#include <fmt/core.h>

#include <bit>

#include "core/input_error.hpp"

namespace lrmsim {

void Levels::declare(Parameters& p) {
  p.section({"levels", "The chip's usual levels and pages, which a scheme takes by default."}, [&] {
    declare_voltages(p, {"verify_v", "The voltage of each level above the erased one."}, "none");
    p.choice({"pages",
              "The Gray mapping of levels to pages. `reflected` is 1-2, 1-2-4 or 1-2-4-8 "
              "thresholds to a page; `2-3-2` is for eight levels."},
             pages, {"reflected", "2-3-2"});
  });
}

void Levels::declare_voltages(Parameters& p, Key verify, std::string_view no_levels) {
  p.numbers(verify, verify_v, kAnyVoltage, no_levels);
  p.numbers({"read_v",
             "The thresholds between the levels. `optimal` finds those with the fewest errors, on "
             "other cells than the scored ones."},
            read_v, kAnyVoltage, "optimal");
  p.check("verify_v", [&] {
    if (verify_v.size() < kMostLevels) return;
    throw InputError(
        fmt::format("at most {} levels; give 1 to {} voltages", kMostLevels, kMostLevels - 1));
  });
  p.check("read_v", [&] {
    if (read_v.empty() || read_v.size() == verify_v.size()) return;
    throw InputError(
        fmt::format("give as many thresholds as verify_v has voltages, {}, with "
                    "decimal points and not commas; or write optimal",
                    verify_v.size()));
  });
}

std::vector<std::size_t> Levels::page_of_thresholds() const {
  std::vector<std::size_t> found{0, 1, 2, 1, 0, 1, 2};
  if (pages == Pages::kTwoThreeTwo && verify_v.size() == found.size()) return found;
  found.clear();
  const auto last_page = static_cast<std::size_t>(std::bit_width(verify_v.size())) - 1;
  for (std::size_t threshold = 1; threshold <= verify_v.size(); ++threshold) {
    found.push_back(last_page - static_cast<std::size_t>(std::countr_zero(threshold)));
  }
  return found;
}

}  // namespace lrmsim
