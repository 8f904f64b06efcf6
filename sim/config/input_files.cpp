#include "sim/config/input_files.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include "core/input_error.hpp"
#include "core/text/encoding.hpp"
#include "core/text/scalars.hpp"
#include "sim/config/document.hpp"
#include "sim/config/limits.hpp"
#include "sim/config/node.hpp"

namespace lrmsim::config {

std::string read_at_most(const std::filesystem::path& file, std::size_t most) {
  const auto close = [](std::FILE* open) { std::fclose(open); };
  const std::unique_ptr<std::FILE, decltype(close)> in(std::fopen(file.c_str(), "rb"), close);
  std::string bytes;
  std::array<char, 1 << 16> chunk{};
  while (in && bytes.size() <= most && std::feof(in.get()) == 0 && std::ferror(in.get()) == 0) {
    bytes.append(chunk.data(), std::fread(chunk.data(), 1, chunk.size(), in.get()));
  }
  if (!in || std::ferror(in.get()) != 0) {
    const std::string reason = std::generic_category().message(errno);
    throw InputError(
        fmt::format("cannot read {}: {}; check the path", printable(file.string(), 500), reason));
  }
  return bytes;
}

std::string read_lone_table(const std::filesystem::path& file, std::string_view name) {
  std::string bytes = read_at_most(file, kMostTableBytes);
  if (bytes.size() <= kMostTableBytes) return bytes;
  throw InputError(fmt::format("{} is over {} MiB; shorten it", name, kMostTableBytes / kMebibyte));
}

std::filesystem::path InputFiles::path_of(const std::string& name) const {
  return folder_ / (moved_.contains(name) ? moved_.at(name) : name);
}

InputFiles::File& InputFiles::read(const std::string& name) {
  if (!files_.contains(name)) {
    std::string bytes = read_at_most(path_of(name), kMostTableBytes - bytes_);
    bytes_ += bytes.size();
    if (bytes_ > kMostTableBytes) {
      throw InputError(fmt::format("with {}, the study's tables are over {} MiB; shorten them",
                                   in_quotes(name), kMostTableBytes / kMebibyte));
    }
    files_[name].bytes = std::move(bytes);
  }
  return files_.at(name);
}

const CsvTable& InputFiles::table(const std::string& name,
                                  const std::vector<std::string>& columns) {
  File& file = read(name);
  if (!file.tables.contains(columns)) {
    file.tables.try_emplace(columns, path_of(name).string(), file.bytes, columns);
    file.digest = Digest().add(decode_text(file.bytes));
  }
  return file.tables.at(columns);
}

const DeviceFile& InputFiles::device_file(const std::string& name) {
  if (const auto found = device_files_.find(name); found != device_files_.end())
    return found->second;
  File& file = read(name);
  const auto title = std::make_shared<const std::string>(printable(path_of(name).string()));
  Node root = parse_yaml(file.bytes, title);
  check_device_file(root);
  std::string text = decode_text(file.bytes);
  // Release 1.1.0 told of a poor fit only in a comment.
  constexpr std::string_view kComment = "\n# The fit is poor: ";
  if (const std::size_t at = text.find(kComment);
      at != std::string::npos && !find(root, "device.measured.poor_fit").exact) {
    std::string_view fault = std::string_view(text).substr(at + kComment.size());
    fault = fault.substr(0, std::min(fault.find('\n'), fault.find(". Check the data")));
    root = parse_yaml(
        fmt::format("{}\ndevice.measured.poor_fit: {}\n", text, yaml_quoted(std::string(fault))),
        title);
  }
  file.digest = Digest().add(text);
  return device_files_[name] = {std::move(root), std::move(text), false};
}

const DeviceFile& InputFiles::preset(std::string_view name, std::string_view yaml) {
  if (const auto found = presets_.find(name); found != presets_.end()) return found->second;
  const auto title = std::make_shared<const std::string>(name);
  return presets_[*title] = {parse_yaml(yaml, title), std::string(yaml), true};
}

}  // namespace lrmsim::config
