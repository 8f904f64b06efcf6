#include "sim/study/earlier_run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <map>

#include "core/input_error.hpp"
#include "core/text/scalars.hpp"
#include "sim/study/ledger.hpp"
#include "sim/study/version.hpp"

namespace lrmsim {
namespace {

namespace fs = std::filesystem;

std::uint64_t files_checksum(std::string config, const Study& study) {
  for (const auto& [name, bytes] : study.input_files) config += bytes;
  return checksum(config);
}

fs::path file_in(const fs::path& folder, std::string_view name) {
  if (!fs::is_regular_file(folder / name)) {
    throw InputError(
        fmt::format("{} has no {}; name a folder that lrmsim run wrote", folder.string(), name));
  }
  return folder / name;
}

bool holds_study(const fs::path& folder, const Journal::Header& header, const Study& study) {
  if (header.fingerprint == study.fingerprint) return true;
  // A version with more keys has other fingerprints, so it takes its own of the stored files,
  // provided that nobody has edited them.
  if (!fs::is_regular_file(folder / kConfigFile)) return false;
  const Study stored = study_in(folder);
  return stored.fingerprint == study.fingerprint &&
         files_checksum(read_whole(folder / kConfigFile), stored) == header.files_checksum;
}

/// The versions of the program whose trials come together in one folder.
class Versions {
 public:
  explicit Versions(bool may_mix) : may_mix_(may_mix) {}

  void add(const fs::path& folder, const Journal& journal) {
    if (!journal.has_trials()) return;
    const std::vector<std::string>& versions = journal.header().versions;
    if (all_.empty()) first_ = folder;
    join(versions, fmt::format("{} by {}", folder.string(), named(versions)),
         "run the shards with one version");
  }

  /// This program joins them only if it runs a trial.
  std::vector<std::string> with_this_one(bool runs_trials) {
    const std::string own(program_version());
    if (runs_trials || all_.empty()) join({own}, "this is " + own, "use that version");
    return all_;
  }

 private:
  static std::string named(const std::vector<std::string>& versions) {
    return "lrmsim " + printable(fmt::format("{}", fmt::join(versions, " and ")), 60);
  }

  void join(const std::vector<std::string>& versions, const std::string& whose, const char* cure) {
    if (!may_mix_ && !all_.empty() && !std::ranges::is_permutation(all_, versions)) {
      throw InputError(fmt::format(
          "{} has trials by {}, and {}, whose numbers may differ; {}, or add --any-version to mix "
          "them",
          first_.string(), named(all_), whose, cure));
    }
    for (const std::string& version : versions) {
      if (std::ranges::count(all_, version) == 0) all_.push_back(version);
    }
    std::ranges::sort(all_, [](const std::string& a, const std::string& b) {
      return strverscmp(a.c_str(), b.c_str()) < 0;
    });
  }

  bool may_mix_;
  fs::path first_;
  std::vector<std::string> all_;
};

/// Sums cannot be taken apart again.
void require_enough_trials(const fs::path& folder, const Point& point,
                           const std::vector<Piece>& pieces) {
  if (pieces.empty() || pieces.back().trials.end <= point.trials) return;
  throw InputError(
      fmt::format("{} has run point {} up to {} trials, but `trials` is {}; it can only be raised",
                  folder.string(), pieces.back().point, pieces.back().trials.end, point.trials));
}

/// Returns how many trials fall to the shard under `cuts` but were cut otherwise by its version.
std::uint64_t require_finished(const fs::path& folder, const Study& study,
                               const std::map<std::size_t, Batching>& cuts) {
  const Journal journal(folder / kJournalFile);
  const Shard shard = journal.header().shard;
  std::uint64_t to_run = 0;
  for (std::size_t index = 0; index < study.points.size(); ++index) {
    const Point& point = study.points[index].point;
    std::vector<Piece> pieces = journal.pieces(index);
    require_enough_trials(folder, point, pieces);
    const Batching prevailing = cuts.contains(index) ? cuts.at(index) : Batching::of(point);
    const std::uint64_t share = prevailing.share(shard, index, point.trials);
    if (pieces.empty() && share == 0) continue;
    if (pieces.empty() || pieces[0].batching != prevailing) to_run += share;
    if (Ledger(point, index, shard, std::move(pieces)).has_work()) {
      throw InputError(fmt::format(
          "{} lacks some of the {} trials of point {}; finish it with --shard {}/{} --resume",
          folder.string(), point.trials, index, shard.index, shard.count));
    }
  }
  return to_run;
}

}  // namespace

Journal::Header new_header(const Study& study, Shard shard) {
  return {{std::string(program_version())},
          study.fingerprint,
          files_checksum(study.filled_yaml, study),
          shard};
}

Study study_in(const fs::path& folder) { return load_study(file_in(folder, kConfigFile), {}); }

Journal::Header header_for_resume(const fs::path& folder, const Study& study, Shard shard,
                                  bool any_version) {
  const Journal journal(file_in(folder, kJournalFile));
  if (!holds_study(folder, journal.header(), study)) {
    throw InputError(
        fmt::format("{} holds another study: only `trials` and `name` may change on --resume; "
                    "give the settings that it was started with, or another --out",
                    folder.string()));
  }
  if (const Shard held = journal.header().shard; held != shard) {
    throw InputError(held.whole()
                         ? fmt::format("{} holds a whole run; drop --shard", folder.string())
                         : fmt::format("{0} holds shard {1}/{2}; resume it with --shard {1}/{2}",
                                       folder.string(), held.index, held.count));
  }
  Journal::Header header = new_header(study, shard);
  bool has_work = false;
  for (std::size_t index = 0; index < study.points.size(); ++index) {
    const Point& point = study.points[index].point;
    std::vector<Piece> pieces = journal.pieces(index);
    require_enough_trials(folder, point, pieces);
    has_work |= Ledger(point, index, shard, std::move(pieces)).has_work();
  }
  Versions versions(any_version);
  versions.add(folder, journal);
  header.versions = versions.with_this_one(has_work);
  if (journal.ignored_bytes() > 0) {
    fmt::print(stderr,
               "lrmsim: the journal's last {} bytes are torn; their trials will run again\n",
               journal.ignored_bytes());
  }
  return header;
}

Journal::Header header_for_merge(std::span<const fs::path> folders, const Study& study,
                                 bool any_version) {
  Journal::Header header = new_header(study, {});
  std::map<std::uint64_t, fs::path> by_index;
  std::vector<fs::path> journals;
  Versions versions(any_version);
  std::uint64_t count = 0;
  for (const fs::path& folder : folders) {
    const Journal journal(file_in(folder, kJournalFile));
    const Shard shard = journal.header().shard;
    if (!holds_study(folder, journal.header(), study)) {
      throw InputError(fmt::format("{} is of another study than {}; merge the shards of one study",
                                   folder.string(), (folders[0] / kConfigFile).string()));
    }
    if (by_index.empty()) count = shard.count;
    if (shard.count != count) {
      throw InputError(fmt::format("{} is one of {} shards, but {} is one of {}; merge one set",
                                   folder.string(), shard.count, folders[0].string(), count));
    }
    if (!by_index.emplace(shard.index, folder).second) {
      throw InputError(fmt::format("shard {}/{} is repeated, in {} and {}; give it once",
                                   shard.index, count, by_index.at(shard.index).string(),
                                   folder.string()));
    }
    versions.add(folder, journal);
    journals.push_back(folder / kJournalFile);
  }
  if (by_index.size() < count) {
    std::uint64_t missing = 0;
    while (by_index.contains(missing)) ++missing;
    throw InputError(
        fmt::format("shard {0}/{1} is missing, as only {2} of the {1} are given; add "
                    "its folder, or run it with --shard {0}/{1}",
                    missing, count, by_index.size()));
  }
  const std::map<std::size_t, Batching> cuts = Journal::prevailing_cuts(journals);
  std::uint64_t to_run = 0;
  for (const fs::path& folder : folders) to_run += require_finished(folder, study, cuts);
  header.versions = versions.with_this_one(to_run > 0);
  if (to_run > 0) {
    fmt::print(
        stderr,
        "lrmsim: the shards' versions dealt the trials out differently, so {} will run now\n",
        to_run);
  }
  return header;
}

}  // namespace lrmsim
