#include "sim/study/mpi_link.hpp"

#ifdef LRMSIM_MPI
#include <mpi.h>
#endif

#include <algorithm>
#include <thread>

namespace lrmsim {
namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

}  // namespace

std::chrono::microseconds MpiLink::pause() const {
  const auto silence =
      std::chrono::duration_cast<std::chrono::microseconds>(Clock::now() - last_traffic_);
  return std::clamp(silence / 32, 100us, 5000us);
}

MpiLink::Message MpiLink::receive() {
  for (;; std::this_thread::sleep_for(pause())) {
    if (std::optional<Message> message = poll()) return std::move(*message);
  }
}

#ifdef LRMSIM_MPI

#ifdef OPEN_MPI
std::string_view linked_mpi() { return kOpenMpi; }
#else
std::string_view linked_mpi() { return kMpich; }
#endif

// MPI's default error handler ends the whole job, so no call here returns a failure.

MpiLink::MpiLink() {
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
  MPI_Comm_size(MPI_COMM_WORLD, &size_);
}

MpiLink::~MpiLink() { MPI_Finalize(); }

void MpiLink::send(int to, int tag, std::string_view bytes) {
  MPI_Send(bytes.data(), static_cast<int>(bytes.size()), MPI_BYTE, to, tag, MPI_COMM_WORLD);
  last_traffic_ = Clock::now();
}

std::optional<MpiLink::Message> MpiLink::poll() {
  int waiting = 0;
  MPI_Status status;
  // Open MPI fetches new messages only after a probe has found none.
  for (int attempt = 0; attempt < 2 && waiting == 0; ++attempt) {
    MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &waiting, &status);
  }
  if (waiting == 0) return std::nullopt;
  int size = 0;
  MPI_Get_count(&status, MPI_BYTE, &size);
  Message message{status.MPI_SOURCE, status.MPI_TAG,
                  std::string(static_cast<std::size_t>(size), '\0')};
  MPI_Recv(message.bytes.data(), size, MPI_BYTE, message.from, message.tag, MPI_COMM_WORLD,
           MPI_STATUS_IGNORE);
  last_traffic_ = Clock::now();
  return message;
}

#else

std::string_view linked_mpi() { return ""; }

MpiLink::MpiLink() = default;
MpiLink::~MpiLink() = default;
void MpiLink::send(int /*to*/, int /*tag*/, std::string_view /*bytes*/) {}
std::optional<MpiLink::Message> MpiLink::poll() { return std::nullopt; }

#endif

}  // namespace lrmsim
