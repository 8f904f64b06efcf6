#pragma once

#include <filesystem>
#include <span>
#include <string_view>

#include "sim/config/study.hpp"
#include "sim/study/journal.hpp"

/// Whether the trials in result folders may be built on. Each refusal is an InputError.
namespace lrmsim {

inline constexpr std::string_view kJournalFile = "journal.bin";
inline constexpr std::string_view kConfigFile = "config.yaml";

/// The header for a journal that starts empty.
Journal::Header new_header(const Study& study, Shard shard);

/// The header for going on from the journal in `folder`. Adding trials to those of another version
/// of the program is refused unless `any_version`.
Journal::Header header_for_resume(const std::filesystem::path& folder, const Study& study,
                                  Shard shard, bool any_version);

/// The study that was run in `folder`.
Study study_in(const std::filesystem::path& folder);

/// The header for joining `folders`, which must be all the shards of the study, finished.
/// Their trials may be those of any one version, or of several with `any_version`.
Journal::Header header_for_merge(std::span<const std::filesystem::path> folders, const Study& study,
                                 bool any_version);

}  // namespace lrmsim
