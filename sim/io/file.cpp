#include "sim/io/file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <optional>
#include <system_error>

namespace lrmsim {
namespace {

/// Returns when the disk has the names that lead to `file`. Any folder on the way may be new, up to
/// the top of its file system.
void sync_folders_above(const std::filesystem::path& file) {
  std::optional<dev_t> device;
  auto folder = std::filesystem::canonical(std::filesystem::absolute(file).parent_path());
  for (;; folder = folder.parent_path()) {
    struct stat status {};
    if (::stat(folder.c_str(), &status) != 0 || status.st_dev != device.value_or(status.st_dev)) {
      return;
    }
    device = status.st_dev;
    // A folder that this user cannot write in has no new name, and one that they cannot read
    // cannot be synced.
    if (::access(folder.c_str(), R_OK | W_OK) == 0) File(folder, O_RDONLY).sync();
    if (!folder.has_relative_path()) return;
  }
}

}  // namespace

File::File(std::filesystem::path path, int flags)
    : path_(std::move(path)), descriptor_(::open(path_.c_str(), flags | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) fail(flags == O_RDONLY ? "read" : "write");
}

File::~File() { ::close(descriptor_); }

void File::fail(std::string_view verb) const {
  const int cause = errno;
  throw std::system_error(cause, std::generic_category(),
                          fmt::format("cannot {} {}", verb, path_.string()));
}

std::uint64_t File::size() const {
  struct stat status {};
  if (::fstat(descriptor_, &status) != 0) fail("read");
  return static_cast<std::uint64_t>(status.st_size);
}

std::string File::read(std::uint64_t offset, std::size_t count) const {
  std::string bytes(count, '\0');
  std::size_t done = 0;
  while (done < count) {
    const ssize_t got =
        ::pread(descriptor_, bytes.data() + done, count - done, static_cast<off_t>(offset + done));
    if (got == 0) break;
    if (got < 0 && errno != EINTR) fail("read");
    if (got > 0) done += static_cast<std::size_t>(got);
  }
  bytes.resize(done);
  return bytes;
}

void File::write(std::uint64_t offset, std::string_view bytes) const {
  for (std::size_t done = 0; done < bytes.size();) {
    const ssize_t put = ::pwrite(descriptor_, bytes.data() + done, bytes.size() - done,
                                 static_cast<off_t>(offset + done));
    if (put < 0 && errno != EINTR) fail("write");
    if (put > 0) done += static_cast<std::size_t>(put);
  }
}

void File::sync() const {
  // EINVAL comes from a file system that has no disk to wait for.
  if (::fsync(descriptor_) != 0 && errno != EINVAL) fail("write");
}

PendingFile::PendingFile(const std::filesystem::path& path)
    : path_(path), draft_(draft_of(path), O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW) {}

PendingFile::~PendingFile() {
  std::error_code ignored;
  if (!committed_) std::filesystem::remove(draft_of(path_), ignored);
}

void PendingFile::append(std::string_view bytes) {
  constexpr std::size_t kBufferBytes = 1 << 16;
  finished_ = false;
  buffer_ += bytes;
  if (buffer_.size() >= kBufferBytes) flush();
}

void PendingFile::flush() {
  draft_.write(written_, buffer_);
  written_ += buffer_.size();
  buffer_.clear();
}

void PendingFile::finish() {
  if (finished_) return;
  flush();
  draft_.sync();
  finished_ = true;
}

void PendingFile::commit() {
  finish();
  std::filesystem::rename(draft_of(path_), path_);
  committed_ = true;
  sync_folders_above(path_);
}

std::string read_whole(const std::filesystem::path& path) {
  const File file(path, O_RDONLY);
  return file.read(0, file.size());
}

void write_whole(const std::filesystem::path& path, std::string_view bytes) {
  PendingFile file(path);
  file.append(bytes);
  file.commit();
}

}  // namespace lrmsim
