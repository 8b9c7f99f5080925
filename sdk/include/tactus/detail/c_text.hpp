#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <string>
#include <vector>

// Helpers for both sides of the C boundary.
namespace tactus::detail {

inline std::string from_c(const char* text) { return text != nullptr ? text : ""; }

inline std::vector<std::string> from_c(const char* const* texts, std::uint64_t count) {
  std::vector<std::string> result;
  result.reserve(count);
  for (std::uint64_t i = 0; i < count; ++i) result.push_back(from_c(texts[i]));
  return result;
}

inline std::vector<const char*> to_c(const std::vector<std::string>& texts) {
  std::vector<const char*> result;
  result.reserve(texts.size());
  for (const std::string& text : texts) result.push_back(text.c_str());
  return result;
}

/// Copies a struct that the other side may know in a shorter or longer version.
template <class Sized>
Sized widened(const Sized* theirs) {
  Sized ours{};
  std::memcpy(&ours, theirs, std::min<std::size_t>(theirs->size, sizeof ours));
  return ours;
}

}  // namespace tactus::detail
