#include <algorithm>

#include "models/device_settings.hpp"
// Made by CMake: it includes every header in models/mechanisms.
#include "models/all_mechanisms.hpp"

namespace lrmsim {
namespace {

enum class Default { kOff, kOn };

struct Entry {
  std::string section;
  std::string model;
  Default use;
  std::string_view summary;
  std::shared_ptr<Mechanism> (*make)();
};

template <class Model>
Entry entry(const char* section, const char* model, Default use = Default::kOff) {
  return {section, model, use, Model::kSummary,
          []() -> std::shared_ptr<Mechanism> { return std::make_shared<Model>(); }};
}

/// Hooks run in this order. The models of one section stand together.
const std::vector<Entry>& entries() {
  static const std::vector<Entry> kEntries{
      entry<CycleWear>("wear", "cycles", Default::kOn),
      entry<ChargeWear>("wear", "charge"),
      entry<SpeedVariation>("speed", "lognormal"),
      entry<ProgramNoise>("program_noise", "normal"),
      entry<Detrapping>("retention", "detrapping", Default::kOn),
      entry<DriftRetention>("retention", "drift"),
      entry<TableRetention>("retention", "table"),
      entry<ReadDisturb>("read_disturb", "tunnelling"),
      entry<ProgramDisturb>("program_disturb", "tunnelling"),
      entry<Coupling>("coupling", "linear", Default::kOn),
      entry<StuckCells>("stuck", "random"),  // After all that drift, since it overrides them.
      entry<TelegraphNoise>("telegraph", "laplace", Default::kOn),
      entry<SenseNoise>("read", "normal", Default::kOn),
  };
  return kEntries;
}

std::shared_ptr<Mechanism> declare_section(Parameters& p, std::span<const Entry> options,
                                           bool several_lines) {
  std::vector<std::string> names{"none"};
  std::string help;
  std::size_t chosen = 0;
  for (const Entry& option : options) {
    if (option.use == Default::kOn) chosen = names.size();
    names.push_back(option.model);
    help.append(help.empty() ? "`" : " `")
        .append(option.model)
        .append("`: ")
        .append(option.summary);
  }
  p.choice({"model", help}, chosen, names);
  std::shared_ptr<Mechanism> mechanism;
  for (const Entry& option : options) {
    p.when(option.model == names[chosen], "device." + option.section + ".model: " + option.model,
           [&] {
             mechanism = option.make();
             mechanism->declare(p);
             p.when(several_lines, "workload.kind: storage",
                    [&] { mechanism->declare_across_lines(p); });
           });
  }
  return mechanism;
}

}  // namespace

void DeviceSettings::declare_models(Parameters& p, bool several_lines) {
  models.clear();
  reach = {};
  offset_sigma_v = 0;
  for (auto first = entries().begin(); first != entries().end();) {
    const auto last = std::find_if(first, entries().end(),
                                   [&](const Entry& e) { return e.section != first->section; });
    p.section({first->section, "A mechanism; `model: none` turns it off."}, [&] {
      const auto mechanism = declare_section(p, {first, last}, several_lines);
      if (mechanism) add(first->section, mechanism);
    });
    first = last;
  }
}

}  // namespace lrmsim
