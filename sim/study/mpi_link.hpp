#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <string_view>

namespace lrmsim {

inline constexpr std::string_view kOpenMpi = "Open MPI";
inline constexpr std::string_view kMpich = "MPICH";  ///< Or one that derives from it.

/// The MPI of this build; empty if it has none.
std::string_view linked_mpi();

/// MPI, from its start to its end, for the one thread that makes this object.
class MpiLink {
 public:
  struct Message {
    int from = 0;
    int tag = 0;
    std::string bytes;
  };

  /// In a build without MPI, this is the only rank.
  MpiLink();
  ~MpiLink();
  MpiLink(const MpiLink&) = delete;
  MpiLink& operator=(const MpiLink&) = delete;

  int rank() const { return rank_; }
  int size() const { return size_; }

  void send(int to, int tag, std::string_view bytes = {});
  std::optional<Message> poll();

  /// How long to sleep before the next poll(): the longer the silence, the longer. MPI's own
  /// waiting spins, and would take a core from the trials.
  std::chrono::microseconds pause() const;
  Message receive();

 private:
  int rank_ = 0;
  int size_ = 1;
  std::chrono::steady_clock::time_point last_traffic_;
};

}  // namespace lrmsim
