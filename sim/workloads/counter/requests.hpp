#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/random/stream.hpp"
#include "models/parameters/parameters.hpp"

namespace lrmsim {

/// Something that the world outside does to a counter.
struct Request {
  enum class Kind { kIncrement, kRead, kBake, kTemperature };

  Kind kind = Kind::kIncrement;
  Duration time{};
  std::uint64_t count = 1;  ///< A row of a trace may stand for several.
  Duration duration{};      ///< Of a bake.
  std::optional<double> temperature_c{};
};

/// When requests come: by these rules, or as a trace lists them.
struct RequestSettings {
  enum class Arrivals { kPeriodic, kPoisson };

  std::uint64_t increments = 1000;
  Duration interval = std::chrono::hours(1);
  Arrivals arrivals = Arrivals::kPeriodic;
  std::uint64_t burst_size = 1;
  Duration burst_gap{};
  std::optional<std::uint64_t> bake_every;
  Request bake{Request::Kind::kBake};
  std::shared_ptr<const std::vector<Request>> trace;

  /// Declares the rules.
  void declare(Parameters& parameters);

  /// Whether the trace, if there is one, holds this kind.
  bool has(Request::Kind kind) const;
  bool has_bakes() const { return bake_every || has(Request::Kind::kBake); }
  /// The mean time of the last request.
  double span_s() const;
};

/// The requests of one trial, made one at a time so that their number costs no memory.
class Requests {
 public:
  /// `settings` must outlive this.
  Requests(const RequestSettings& settings, Stream stream)
      : settings_(&settings), engine_(stream) {}

  /// Moves on to the next request, if there is one.
  bool advance();
  const Request& current() const { return current_; }

 private:
  bool advance_in_trace();

  const RequestSettings* settings_;
  Engine engine_;
  Request current_{.kind = Request::Kind::kRead};
  std::uint64_t made_ = 0;  ///< Increments, or rows of the trace.
  std::uint64_t left_in_burst_ = 0;
  Duration burst_start_{};
};

}  // namespace lrmsim
