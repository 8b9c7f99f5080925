#pragma once

#include <cstddef>
#include <cstdint>

// docs/diagram-format.md states these.
namespace tactus::engine::limits {

inline constexpr std::size_t file_bytes = std::size_t{4} << 20;
inline constexpr std::size_t nesting = 32;  ///< Of lists and mappings.
/// Keys and values of one file, with its aliases written out.
inline constexpr std::size_t values = 500'000;
inline constexpr std::size_t aliased_bytes = std::size_t{16} << 20;

inline constexpr std::size_t name_bytes = 128;
inline constexpr std::size_t value_bytes = std::size_t{1} << 20;  ///< With parameters filled in.
inline constexpr std::size_t parameter_chain = 64;
inline constexpr std::size_t diagram_depth = 32;
inline constexpr std::size_t components = 10'000;
inline constexpr std::size_t sub_diagrams = 10'000;
/// Roughly the memory of a diagram with its parameters and sub-diagrams written out.
inline constexpr std::size_t expanded_bytes = std::size_t{128} << 20;

inline constexpr std::uint32_t buffer = 1U << 20;
inline constexpr std::size_t errors = 200;

}  // namespace tactus::engine::limits
