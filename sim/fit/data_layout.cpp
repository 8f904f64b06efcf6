#include "sim/fit/data_layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>

#include "core/text/nearest_name.hpp"
#include "core/text/scalars.hpp"
#include "sim/config/document.hpp"
#include "sim/config/key_checks.hpp"
#include "sim/workloads/storage/error_count.hpp"

namespace lrmsim::fit {
namespace {

constexpr std::string_view kLayoutCure =
    "give a row to each measurement, and a column to each condition, such as pe_cycles and age; "
    "then add the columns metric and value, or one for each metric, such as raw_bit_error_rate. "
    "Series that stand side by side, as X,Y pairs do, go one below the other";

struct UsualCondition {
  std::string_view path;
  std::string_view telling_words;  ///< In a heading or as its unit; each between spaces.

  std::string_view name() const { return path.substr(path.find('.') + 1); }
  bool is_among(const std::vector<std::string>& words) const {
    return std::ranges::any_of(words, [&](const std::string& word) {
      return telling_words.find(fmt::format(" {} ", word)) != std::string::npos;
    });
  }
};

constexpr auto kUsualConditions = std::to_array<UsualCondition>(
    {{"device.pe_cycles", " cycle cycles cycling pe wear endurance "},
     {"workload.age", " age retention hours days weeks months years h d wk y "},
     {"device.temperature_c", " temp temperature celsius kelvin c f "},
     {"workload.reads", " reads disturb disturbs "}});

bool starts_with_section(const Heading& heading) {
  const std::size_t end = heading.words.find('_');
  return end != std::string::npos &&
         is_one_of(heading.words.substr(0, end), {"device", "scheme", "workload", "controller"});
}

/// The key that a heading names: in full, as R and MATLAB rewrite it, or for the usual conditions
/// by its last part or a lab's name.
std::optional<DataLayout::Key> key_of_column(const CsvTable& csv, std::size_t column) {
  const Heading& heading = csv.heading(column);
  const std::string& written = csv.header().cells[column];
  if (heading.name == "name") return std::nullopt;  // That of a chip, and not of the study.
  std::string path = written;
  for (const config::KeyInfo& key : config::study_keys().keys()) {
    if (key.shape == config::KeyInfo::Shape::kValue && heading.resembles(key.path)) path = key.path;
  }
  for (const UsualCondition& usual : kUsualConditions) {
    if (heading.resembles(usual.name())) path = usual.path;
  }
  // Without a unit, these could be the time of day or anything else.
  if (heading.name == "t" && is_one_of(heading.unit, {"c", "k", "f"}))
    path = "device.temperature_c";
  if (is_one_of(heading.name, {"t", "time"}) && !time_unit(heading.unit).empty() &&
      !csv.find("age") && !csv.find("workload.age")) {
    path = "workload.age";
  }
  const auto keys = config::study_keys().find(path);
  if (!keys.empty() && keys[0]->shape == config::KeyInfo::Shape::kValue)
    return DataLayout::Key{column, keys[0], path};
  if (!starts_with_section(heading) || written.find('.') == std::string::npos) return std::nullopt;
  const config::Node place{
      config::Node::Kind::kNull, "", "", {}, std::make_shared<const std::string>(csv.name()),
      csv.header().line};
  config::known_key(config::study_keys(), place, path);
  csv.reject(csv.header(), column,
             "this is no key with a value; give a column to each of its keys");
}

bool has_key(const DataLayout& layout, std::string_view path) {
  return std::ranges::count(layout.keys, path, &DataLayout::Key::path) > 0;
}

/// A condition that was passed over would leave the fit to explain its effect by something else.
void pass_over_as_label(const CsvTable& csv, std::size_t column, DataLayout& layout) {
  const Heading& heading = csv.heading(column);
  std::vector<std::string> words = words_of(heading.words);
  std::erase_if(words, [](const std::string& word) { return word.size() == 1; });
  words.push_back(heading.unit);
  std::vector<std::string> absent;
  for (const UsualCondition& usual : kUsualConditions) {
    if (has_key(layout, usual.path)) continue;
    absent.emplace_back(usual.name());
    if (!usual.is_among(words) && !(heading.name == "time" && usual.name() == "age")) continue;
    csv.reject(
        csv.header(), column,
        fmt::format("if this is {}, name it so; if not, start its name with `note`", usual.path));
  }
  if (!layout.low) absent.emplace_back("ci_low");
  if (!layout.high) absent.emplace_back("ci_high");
  csv.pass_over(column, absent);
  layout.labels.push_back(column);
}

void find_loose_conditions(const CsvTable& csv, DataLayout& layout) {
  for (const UsualCondition& usual : kUsualConditions) {
    if (has_key(layout, usual.path)) continue;
    const auto found = std::ranges::find_if(csv.notices(), [&](const CsvTable::Notice& notice) {
      // 85C is two words. A lone letter is a unit only after a number.
      std::vector<std::string> words;
      bool after_number = false;
      for (std::string word : words_of(notice.text)) {
        const std::size_t digits = std::min(word.find_first_not_of("0123456789"), word.size());
        word.erase(0, digits);
        if (word.size() > 1 || after_number || digits > 0) words.push_back(word);
        after_number = word.empty();
      }
      return notice.line != csv.header().line && usual.is_among(words) &&
             notice.text.find_first_of("0123456789") != std::string::npos;
    });
    if (found != csv.notices().end()) layout.loose_conditions.emplace_back(found->line, usual.path);
  }
}

void keep_index(const CsvTable& csv, DataLayout& layout) {
  for (const std::size_t column : csv.telling_index()) {
    const auto is_figure = [&](const CsvTable::Row& row) {
      return CsvTable::starts_with_number(row.cells[column]) || row.cells[column].empty();
    };
    if (std::ranges::all_of(csv.rows(), is_figure)) {
      csv.reject(csv.header(), column,
                 "this index does not just count the rows, so it may be a condition; give it its "
                 "name, such as pe_cycles, or call it note");
    }
    layout.labels.push_back(column);
  }
}

/// Finds the columns that hold the measurements, and takes them out of `rest`.
void find_values(const CsvTable& csv, std::vector<std::size_t>& rest, DataLayout& layout) {
  const auto take = [&](std::string_view name) {
    const std::optional<std::size_t> column = csv.find(name);
    return column && std::erase(rest, *column) > 0 ? column : std::nullopt;
  };
  if (csv.find("metric") && csv.find("value")) {
    layout.metric = take("metric");
    layout.values.push_back({take("value"), ""});
  } else {
    std::erase_if(rest, [&](std::size_t column) {
      const std::optional<std::string> metric = metric_named(csv.heading(column));
      if (metric) layout.values.push_back({column, *metric});
      return metric.has_value();
    });
  }
  if (layout.values.empty() && csv.find("events") && csv.find("samples")) {
    layout.metric = take("metric");
    const bool counts_bits = csv.heading(csv.find("samples").value_or(0)).name != "samples";
    if (layout.metric || counts_bits)
      layout.values.push_back({std::nullopt, std::string(layout.metric ? "" : kRawRate)});
  }
  if (layout.values.empty()) return;
  layout.status = take("status");
  layout.unit = csv.find("unit") ? take("unit") : take("units");
  if (layout.values.size() > 1) return;
  layout.low = take("ci_low");
  layout.high = take("ci_high");
  layout.events = take("events");
  layout.samples = take("samples");
  for (const std::string_view name : {"page", "page_type"}) {
    const std::optional<std::size_t> column = csv.find(name);
    const auto names_a_page = [&](const CsvTable::Row& row) {
      return is_page_name(lower_case(row.cells[column.value_or(0)]));
    };
    if (column && !layout.page && std::ranges::all_of(csv.rows(), names_a_page))
      layout.page = take(name);
  }
}

void find_states(const CsvTable& csv, std::vector<std::size_t>& rest, DataLayout& layout) {
  std::vector<std::size_t> taken;
  for (const DataLayout::Key& key : layout.keys) taken.push_back(key.column);
  const StateColumns& states = layout.states.emplace(find_state_columns(csv, taken));
  for (std::size_t i = 0; i < states.means.size(); ++i)
    layout.values.push_back({states.means[i], state_mean_name(i)});
  for (std::size_t i = 0; i < states.sigmas.size(); ++i)
    layout.values.push_back({states.sigmas[i], state_sigma_name(i)});
  std::erase_if(rest, [&](std::size_t column) {
    return std::ranges::count(layout.values, column, &DataLayout::Values::column) > 0;
  });
}

}  // namespace

std::vector<std::string> usual_conditions() {
  std::vector<std::string> paths;
  paths.reserve(kUsualConditions.size());
  for (const UsualCondition& usual : kUsualConditions) paths.emplace_back(usual.path);
  return paths;
}

bool is_usual_condition(std::string_view path) {
  return std::ranges::count(kUsualConditions, path, &UsualCondition::path) > 0;
}

std::optional<std::string> metric_named(const Heading& heading) {
  for (const std::string_view metric :
       {kRawRate, std::string_view("frame_error_rate"), kLineSpread}) {
    if (heading.resembles(metric)) return std::string(metric);
  }
  std::vector<std::string> words = words_of(heading.words);
  if (words.size() >= 3 && words[0] == "state" && is_one_of(words[2], {"mean", "sigma"})) {
    const bool in_volts = words.size() == 3 ? is_one_of(heading.unit, {"v", "mv"})
                                            : words.size() == 4 && words[3] == "v";
    if (in_volts) return fmt::format("state_{}_{}_v", words[1], words[2]);
  }
  std::erase_if(words, [](const std::string& word) {
    return is_one_of(word, {"page", "rber", "ber", "raw", "bit", "error", "rate"});
  });
  if (words.size() == 1 && is_page_name(words[0])) return words[0];
  if (quantity_of(heading.words) == Quantity::kRate) return heading.words;
  return std::nullopt;
}

CsvTable data_table(const std::string& name, std::string_view bytes) {
  const auto knows = [](const Heading& heading) {
    const auto is_it = [&](const UsualCondition& usual) { return heading.resembles(usual.name()); };
    return is_one_of(heading.name, {"metric", "value", "cilow", "cihigh"}) ||
           heading.resembles("events") || heading.resembles("samples") ||
           starts_with_section(heading) || metric_named(heading) ||
           std::ranges::any_of(kUsualConditions, is_it);
  };
  return {name, bytes, knows, kLayoutCure};
}

DataLayout layout_of(const CsvTable& csv) {
  DataLayout layout;
  std::vector<std::size_t> rest = csv.data_columns();
  keep_index(csv, layout);
  find_values(csv, rest, layout);
  std::erase_if(rest, [&](std::size_t column) {
    if (is_one_of(csv.heading(column).name,
                  {"point", "predicted", "predictedlow", "predictedhigh", "heldout", "simulated",
                   "simulatedlow", "simulatedhigh"})) {
      layout.outputs.push_back(csv.header().cells[column]);
      return true;
    }
    const std::optional<DataLayout::Key> key = key_of_column(csv, column);
    if (!key) return false;
    if (has_key(layout, key->path))
      csv.reject(csv.header(), column, key->path + " is given twice; keep one");
    layout.keys.push_back(*key);
    return true;
  });
  const bool may_hold_states = rest.size() >= 2 && csv.find("pe_cycles") && csv.find("age") &&
                               !csv.find("metric") && !csv.find("value");
  if (layout.values.empty() && may_hold_states) find_states(csv, rest, layout);
  if (layout.values.empty()) {
    throw InputError(fmt::format(
        "{}:{}: no column of measurements among '{}'; {}", csv.name(), csv.header().line,
        printable(fmt::format("{}", fmt::join(csv.header().cells, "', '")), 200), kLayoutCure));
  }
  for (const std::size_t column : rest) pass_over_as_label(csv, column, layout);
  find_loose_conditions(csv, layout);
  layout.note = csv.find("note");
  for (std::size_t column = 0; !layout.note && column < csv.header().cells.size(); ++column) {
    if (csv.holds_remarks(column)) layout.note = column;
  }
  return layout;
}

}  // namespace lrmsim::fit
