#include "sim/cli/arguments.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/program_options/errors.hpp>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>

#include "core/input_error.hpp"
#include "core/text/nearest_name.hpp"
#include "core/text/scalars.hpp"

namespace lrmsim {
namespace {

namespace po = boost::program_options;

void print_help(const Usage& usage) {
  fmt::print("Usage: lrmsim {}\n\n{}\n\n", usage.synopsis, usage.summary);
  for (const Usage::Flag& flag : usage.flags) {
    fmt::print("  {:<22} {}\n", "--" + flag.name + " " + flag.value, flag.help);
  }
  fmt::print("  {:<22} Show this help\n\nExample:\n  {}\n", "--help", usage.example);
}

std::vector<po::option> split(const Usage& usage, std::span<const std::string> line) {
  po::options_description known;
  std::vector<std::string> names{"--help"};
  for (const Usage::Flag& flag : usage.flags) {
    names.push_back("--" + flag.name);
    if (flag.value.empty()) {
      known.add_options()(flag.name.c_str(), "");
    } else {
      known.add_options()(flag.name.c_str(), po::value<std::string>(), "");
    }
  }
  namespace style = po::command_line_style;
  try {
    return po::command_line_parser({line.begin(), line.end()})
        .options(known)
        .style(style::allow_long | style::long_allow_adjacent | style::long_allow_next)
        .run()
        .options;
  } catch (const po::unknown_option& error) {
    const std::string given = error.get_option_name();
    throw InputError(fmt::format("unknown flag {}; {}", given, name_hint(given, names)));
  } catch (const po::error& error) {
    throw InputError(fmt::format("{}\nUsage: lrmsim {}", error.what(), usage.synopsis));
  }
}

}  // namespace

std::optional<Arguments> Arguments::parse(const Usage& usage, std::span<const std::string> line) {
  if (std::any_of(line.begin(), line.end(),
                  [](const auto& word) { return word == "--help" || word == "-h"; })) {
    print_help(usage);
    return std::nullopt;
  }
  Arguments parsed;
  parsed.synopsis_ = usage.synopsis;
  for (const po::option& option : split(usage, line)) {
    const std::string value = option.value.empty() ? "" : option.value.front();
    if (option.position_key >= 0) {
      parsed.words_.push_back(value);
      continue;
    }
    const Usage::Flag& flag = *std::find_if(usage.flags.begin(), usage.flags.end(),
                                            [&](auto& f) { return f.name == option.string_key; });
    if (!flag.value.empty() && (value.empty() || value.starts_with("--"))) {
      throw InputError(fmt::format("--{0} needs a value: --{0} {1}", flag.name, flag.value));
    }
    if (parsed.has(flag.name) && !flag.repeatable) {
      throw InputError(fmt::format("--{} is given twice; keep one", flag.name));
    }
    parsed.values_[flag.name].push_back(value);
  }
  if (parsed.words_.size() > usage.max_words) {
    throw InputError(fmt::format("unexpected argument '{}'\nUsage: lrmsim {}",
                                 parsed.words_[usage.max_words], usage.synopsis));
  }
  if (parsed.words_.size() < usage.min_words) {
    throw InputError(fmt::format("an argument is missing\nUsage: lrmsim {}", usage.synopsis));
  }
  return parsed;
}

std::vector<std::string> Arguments::all(const std::string& flag) const {
  return has(flag) ? values_.at(flag) : std::vector<std::string>{};
}

const std::string& Arguments::text(const std::string& flag) const {
  if (!has(flag))
    throw InputError(fmt::format("--{} is missing\nUsage: lrmsim {}", flag, synopsis_));
  return values_.at(flag).front();
}

std::uint64_t Arguments::whole(const std::string& flag, std::uint64_t min,
                               std::uint64_t max) const {
  const std::string& given = text(flag);
  const std::optional value = read_plain<std::uint64_t>(given);
  if (value && *value >= min && *value <= max) return *value;
  throw InputError(
      fmt::format("--{} is '{}'; give a whole number from {} to {}", flag, given, min, max));
}

}  // namespace lrmsim
