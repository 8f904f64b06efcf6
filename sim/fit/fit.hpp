#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "sim/fit/predictor.hpp"

namespace lrmsim::fit {

struct Request {
  std::filesystem::path config;
  std::vector<std::string> overrides;
  std::filesystem::path data;
  std::vector<std::string> hold_out;
  std::size_t threads = 1;
  /// Gets the share of the work that is done, and the name of the work. It may throw, to end the
  /// fit.
  std::function<void(double, std::string_view)> on_progress = [](double, std::string_view) {};
  std::optional<std::string> config_text{};  ///< In place of what the file `config` holds.
  /// Gets the sentences on what was taken from the data, before the search starts.
  std::function<void(const std::vector<std::string>&)> on_account = [](const auto&) {};
  std::size_t most_rounds = 10;  ///< Of the search, which takes two unless it has not converged.
};

/// A number that was varied, as a configuration would have it.
struct FittedConstant {
  std::string key;
  std::optional<std::size_t> item;  ///< Its place in a list.
  std::string value;
  std::string low;  ///< The ends of its 95% interval.
  std::string high;
  bool fixed_by_data = false;  ///< Otherwise the interval is mostly the prior's.

  std::string name() const;
};

/// A key of the fitted device.
struct DeviceKey {
  std::string path;
  std::string yaml;
  std::string mark;  ///< Starts with fitted, borrowed or assumed; empty for a choice.
};

struct Result {
  std::string name;
  Measurements data;                    ///< In volts.
  std::optional<std::size_t> held_key;  ///< The key along which rows were held out.
  // By row. A prediction's interval is that of a measurement.
  std::vector<std::optional<Estimate>> predicted;
  std::vector<std::optional<Estimate>> simulated;  ///< For those that quadrature gave.
  std::vector<FittedConstant> constants;
  std::vector<DeviceKey> device;
  std::vector<std::string> free_keys;  ///< The default list of a fit that starts from this device.
  std::vector<std::string> remarks;    ///< What was taken, assumed or left out.
  std::vector<std::string> warnings;   ///< Of doubtful data, and of settings without effect.
  bool converged = true;
};

/// Varies the free keys of a study until it matches the data. Throws InputError.
Result fit_device(const Request& request);

/// Tables and sentences on how well a fit did, for the terminal and for the report.
struct Assessment {
  using Table = std::vector<std::vector<std::string>>;  ///< The first row is the header.

  Table constants;
  /// The errors on the fitted and the held-out rows, the latter beside two plain rivals.
  Table errors;
  std::vector<std::string> sentences;
  std::string faults;     ///< Set if the fit is poor.
  std::string complaint;  ///< The same as a sentence, with the cure.
};

Assessment assess(const Result& result);

/// Throws InputError if the folder holds a file that a fit would replace, unless `overwrite` is set
/// and a fit wrote it; or if one of `inputs` would be replaced.
void check_folder(const std::filesystem::path& folder, bool overwrite,
                  std::span<const std::filesystem::path> inputs);

/// Writes device.yaml, fit.csv, constants.csv, and `record` as fit.json.
void write_fit(const std::filesystem::path& folder, const Result& result,
               const Assessment& assessment, const std::string& record);

}  // namespace lrmsim::fit
