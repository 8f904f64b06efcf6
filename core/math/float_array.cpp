#include "core/math/float_array.hpp"

#include <sys/mman.h>

#include <array>
#include <new>
#include <utility>

namespace lrmsim {
namespace {

constexpr std::size_t kHugePage = std::size_t{2} << 20;
constexpr std::align_val_t kAlignment{kHugePage};
// A vector that straddles two cache lines costs two loads, but an aligned block is slower to get.
constexpr std::size_t kLeastAligned = 2048;
constexpr std::align_val_t kCacheLine{64};

struct Spare {
  void* block = nullptr;
  std::size_t bytes = 0;
};

// Plain data, so that an array which outlives the thread's objects can still ask.
thread_local std::array<Spare, 16> spares;
thread_local bool thread_is_ending = false;

struct Janitor {
  ~Janitor() {
    drop_spare_memory();
    thread_is_ending = true;
  }
};

}  // namespace

void drop_spare_memory() noexcept {
  for (Spare& spare : spares) ::operator delete(std::exchange(spare, {}).block, kAlignment);
}

void* take_memory(std::size_t bytes) {
  if (bytes < kLeastAligned) return ::operator new(bytes);
  if (bytes < kHugePage) return ::operator new(bytes, kCacheLine);
  for (Spare& spare : spares) {
    if (spare.bytes == bytes) return std::exchange(spare, {}).block;
  }
  drop_spare_memory();  // They are of another size of trial.
  void* const block = ::operator new(bytes, kAlignment);
#ifdef MADV_HUGEPAGE
  madvise(block, bytes, MADV_HUGEPAGE);
#endif
  return block;
}

void give_memory(void* block, std::size_t bytes) noexcept {
  if (bytes < kLeastAligned) return ::operator delete(block);
  if (bytes < kHugePage) return ::operator delete(block, kCacheLine);
  if (!thread_is_ending) {
    thread_local const Janitor janitor;
    for (Spare& spare : spares) {
      if (spare.block != nullptr) continue;
      spare = {block, bytes};
      return;
    }
  }
  ::operator delete(block, kAlignment);
}

}  // namespace lrmsim
