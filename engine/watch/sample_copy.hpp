#pragma once

#include <tactus/time.hpp>
#include <tactus/type.hpp>

namespace tactus::engine {

/// A sample that has been taken out of a run.
struct SampleCopy {
  TypePtr type{};
  Time timestamp{};
  Time issued{};
  std::uint64_t sequence = 0;
  std::vector<std::byte> data{};
  std::vector<std::byte> elements{};  ///< The first ones only, if there are many.
  std::size_t element_count = 0;      ///< Of the sample itself.
};

}  // namespace tactus::engine
