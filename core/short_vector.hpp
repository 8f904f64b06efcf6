#pragma once

#include <boost/container/small_vector.hpp>
#include <cstddef>
#include <span>

namespace lrmsim {

/// Scratch for a function that runs millions of times. It allocates only past kCapacity elements.
template <class T, std::size_t kCapacity>
class ShortVector {
 public:
  explicit ShortVector(std::size_t size) : values_(size) {}

  T* begin() { return values_.data(); }
  T* end() { return values_.data() + values_.size(); }
  const T* begin() const { return values_.data(); }
  const T* end() const { return values_.data() + values_.size(); }
  std::size_t size() const { return values_.size(); }
  T& operator[](std::size_t i) { return values_[i]; }
  const T& operator[](std::size_t i) const { return values_[i]; }

 private:
  boost::container::small_vector<T, kCapacity> values_;
};

}  // namespace lrmsim
