#pragma once

#include <cstddef>
#include <type_traits>
#include <vector>

namespace lrmsim {

/// Like new and delete. A thread keeps the large blocks that it frees for its next trial, since
/// getting their pages from the system again would take longer than simulating the cells.
void* take_memory(std::size_t bytes);
void give_memory(void* block, std::size_t bytes) noexcept;
/// Frees those that this thread keeps. Its end does so too.
void drop_spare_memory() noexcept;

template <class T>
struct ArrayAllocator {
  using value_type = T;
  using is_always_equal = std::true_type;

  ArrayAllocator() = default;
  template <class Other>
  explicit ArrayAllocator(const ArrayAllocator<Other>& /*other*/) {}

  T* allocate(std::size_t count) { return static_cast<T*>(take_memory(count * sizeof(T))); }
  void deallocate(T* block, std::size_t count) { give_memory(block, count * sizeof(T)); }
  void construct(T* /*place*/) {}
  bool operator==(const ArrayAllocator&) const = default;
};

/// A number for each cell. Growing it without a value leaves the new elements unset.
using FloatArray = std::vector<float, ArrayAllocator<float>>;

}  // namespace lrmsim
