#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "engine/buffer/slot.hpp"

namespace tactus::engine {

/// The cache lines that some work touches each time.
///
/// The state of many hundred components does not fit a core's cache. A call would wait for each
/// line in turn, since one leads to the next; asked for together, they come in the time of one.
class Footprint {
public:
  template <class T>
  void add_bytes(const T* begin, std::size_t bytes) {
    const auto first = reinterpret_cast<std::uintptr_t>(begin);
    for (std::uintptr_t line = first - first % cache_line; line < first + bytes;
         line += cache_line) {
      if (lines_.size() == most_lines) return;
      if (std::ranges::find(lines_, line) == lines_.end()) lines_.push_back(line);
    }
  }
  template <class... Objects>
  void add(const Objects&... objects) {
    (add_bytes(&objects, sizeof objects), ...);  // NOLINT(bugprone-sizeof-expression)
  }
  /// Members of one object, and all between them.
  template <class First, class Last>
  void add_range(const First& first, const Last& last) {
    add_bytes(&first, reinterpret_cast<std::uintptr_t>(&last + 1) -
                          reinterpret_cast<std::uintptr_t>(&first));
  }
  template <class Item>
  void add_items(const std::vector<Item>& items) {
    if (!items.empty()) add_range(items.front(), items.back());
  }

  void prefetch() const {
#pragma GCC unroll 4
    for (const std::uintptr_t line : lines_)
      engine::prefetch(reinterpret_cast<const void*>(line));  // NOLINT(performance-no-int-to-ptr)
  }
  /// What `prefetch` itself reads.
  void prefetch_list() const {
    for (std::size_t i = 0; i < lines_.size(); i += cache_line / sizeof(std::uintptr_t))
      engine::prefetch(&lines_[i]);
  }

private:
  static constexpr std::size_t most_lines = 256;  ///< More would push out what is in use.

  std::vector<std::uintptr_t> lines_;
};

}  // namespace tactus::engine
