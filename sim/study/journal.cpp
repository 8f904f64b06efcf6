#include "sim/study/journal.hpp"

#include <fcntl.h>
#include <fmt/core.h>

#include <algorithm>
#include <boost/crc.hpp>
#include <optional>
#include <utility>

#include "core/input_error.hpp"
#include "sim/io/wire.hpp"

namespace lrmsim {
namespace {

constexpr std::string_view kSignature = "lrmsim journal ";
constexpr std::string_view kFirstLine = "lrmsim journal 1\n";
/// A record's checksum and length.
constexpr std::size_t kFrameBytes = 16;
/// A small journal is not worth rewriting.
constexpr std::uint64_t kSlackBytes = 1 << 18;

std::string framed(std::string_view payload) {
  return WireWriter().whole(checksum(payload)).text(payload).bytes();
}

/// Nothing if the record at `offset` is torn or damaged.
std::optional<std::string> read_record(const File& file, std::uint64_t offset,
                                       std::uint64_t file_size) {
  if (offset + kFrameBytes > file_size) return std::nullopt;
  const std::string frame = file.read(offset, kFrameBytes);
  WireReader in(frame);
  const std::uint64_t expected = in.whole();
  const std::uint64_t length = in.whole();
  // A power cut can leave zeros, which would pass as an empty record.
  if (length == 0 || length > file_size - offset - kFrameBytes) return std::nullopt;
  std::string payload = file.read(offset + kFrameBytes, length);
  if (checksum(payload) != expected) return std::nullopt;
  return payload;
}

std::string opening(const Journal::Header& header) {
  WireWriter out;
  out.whole(header.fingerprint).whole(header.files_checksum);
  out.whole(header.shard.index).whole(header.shard.count).whole(header.versions.size());
  for (const std::string& version : header.versions) out.text(version);
  return std::string(kFirstLine) + framed(out.bytes());
}

Journal::Header decode_header(std::string_view bytes) {
  WireReader in(bytes);
  Journal::Header header{{}, in.whole(), in.whole(), {in.whole(), in.whole()}};
  for (std::uint64_t left = in.whole(); left > 0; --left) header.versions.push_back(in.text());
  if (header.shard.index >= header.shard.count) throw std::out_of_range("no such shard");
  return header;
}

}  // namespace

std::uint64_t checksum(std::string_view bytes) {
  boost::crc_32_type crc;
  crc.process_bytes(bytes.data(), bytes.size());
  return crc.checksum();
}

Journal::Journal(std::filesystem::path file)
    : path_(std::move(file)), file_(std::make_unique<File>(path_, O_RDONLY)) {
  const std::uint64_t file_size = file_->size();
  const std::string first_line = file_->read(0, kFirstLine.size());
  if (first_line.starts_with(kSignature) && first_line != kFirstLine) {
    throw InputError(fmt::format("{} has a later format than this lrmsim reads; use a newer lrmsim",
                                 path_.string()));
  }
  try {
    if (first_line != kFirstLine) throw std::out_of_range("no signature");
    const std::string header = read_record(*file_, kFirstLine.size(), file_size).value_or("");
    header_ = decode_header(header);
    size_ = kFirstLine.size() + kFrameBytes + header.size();
    while (const std::optional<std::string> record = read_record(*file_, size_, file_size)) {
      const Piece piece = Piece::decode(*record);
      const std::uint64_t bytes = kFrameBytes + record->size();
      enter(piece.point, piece.trials.first,
            {piece.trials.end, !piece.stop_reason.empty(), size_, bytes, piece.batching});
      size_ += bytes;
    }
  } catch (const std::out_of_range&) {
    throw InputError(
        fmt::format("{} is damaged, or is no journal; run the study anew", path_.string()));
  }
  ignored_bytes_ = file_size - size_;
}

Journal::Journal(std::filesystem::path file, Header header,
                 std::span<const std::filesystem::path> sources)
    : path_(std::move(file)), header_(std::move(header)) {
  PendingFile draft(path_);
  draft.append(opening(header_));
  std::map<std::size_t, Batching> cuts;
  if (sources.size() > 1) cuts = prevailing_cuts(sources);
  for (const std::filesystem::path& path : sources) {
    const Journal source(path);
    for (const auto& [point, held] : source.index_) {
      for (const auto& [first, entry] : held) {
        if (cuts.contains(point) && cuts.at(point) != entry.batching) continue;
        enter(point, first, {entry.end, entry.stops, draft.size(), entry.bytes, entry.batching});
        draft.append(source.file_->read(entry.offset, entry.bytes));
      }
    }
  }
  draft.commit();
  file_ = std::make_unique<File>(path_, O_RDWR);
  size_ = synced_size_ = draft.size();
}

std::map<std::size_t, Batching> Journal::prevailing_cuts(
    std::span<const std::filesystem::path> files) {
  std::map<std::size_t, std::map<Batching, std::uint64_t>> trials;
  for (const std::filesystem::path& file : files) {
    const Journal journal(file);
    for (const auto& [point, held] : journal.index_) {
      for (const auto& [first, entry] : held) trials[point][entry.batching] += entry.end - first;
    }
  }
  std::map<std::size_t, Batching> cuts;
  for (const auto& [point, by_cuts] : trials) {
    cuts[point] = std::max_element(by_cuts.begin(), by_cuts.end(), [](auto& a, auto& b) {
                    return a.second < b.second;
                  })->first;
  }
  return cuts;
}

void Journal::enter(std::size_t point, std::uint64_t first, const Entry& entry) {
  auto& held = index_[point];
  if (!held.empty() && held.begin()->second.stops) return;
  const auto later = held.upper_bound(first);
  if (later != held.begin() && std::prev(later)->second.end >= entry.end) return;
  auto replaced = held.lower_bound(first);
  while (replaced != held.end() && (entry.stops || replaced->first < entry.end)) {
    live_bytes_ -= replaced->second.bytes;
    replaced = held.erase(replaced);
  }
  held.emplace(first, entry);
  live_bytes_ += entry.bytes;
}

std::vector<Piece> Journal::pieces(std::size_t point) const {
  const std::lock_guard lock(mutex_);
  std::vector<Piece> found;
  if (!index_.contains(point)) return found;
  for (const auto& [first, entry] : index_.at(point)) {
    found.push_back(
        Piece::decode(file_->read(entry.offset + kFrameBytes, entry.bytes - kFrameBytes)));
  }
  return found;
}

void Journal::append(const Piece& piece) {
  const std::string record = framed(piece.encode());
  const std::lock_guard lock(mutex_);
  file_->write(size_, record);
  enter(piece.point, piece.trials.first,
        {piece.trials.end, !piece.stop_reason.empty(), size_, record.size(), piece.batching});
  size_ += record.size();
}

void Journal::sync() {
  std::unique_lock lock(mutex_);
  if (size_ <= 2 * live_bytes_ + kSlackBytes) {
    if (std::exchange(synced_size_, size_) == size_) return;
    lock.unlock();
    file_->sync();
    return;
  }
  // Should the rewrite fail, this journal must be left as it was.
  Journal rewritten(path_, header_, std::span(&path_, 1));
  file_ = std::move(rewritten.file_);
  index_ = std::move(rewritten.index_);
  live_bytes_ = rewritten.live_bytes_;
  size_ = synced_size_ = rewritten.size_;
}

}  // namespace lrmsim
