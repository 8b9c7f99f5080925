#include "engine/diagram/budget.hpp"

#include <fmt/core.h>

namespace tactus::engine {
namespace {

/// What an item costs besides its text.
constexpr std::size_t overhead = 128;
/// Of one letter with another.
constexpr std::size_t most_comparisons = 200'000'000;

}  // namespace

void Budget::spend(std::size_t bytes, const Location& at) {
  spent_ += bytes + overhead + at.file.size();
  if (spent_ <= limits::expanded_bytes) return;
  throw LimitPassed{at, fmt::format("with its parameters and sub-diagrams written out, the diagram "
                                    "is larger than the limit of {} MiB",
                                    limits::expanded_bytes >> 20)};
}

bool Budget::may_search(std::string_view word, const Words& candidates) {
  for (const std::string& candidate : candidates) {
    compared_ += overhead + word.size() * candidate.size();
    if (compared_ > most_comparisons) return false;
  }
  return true;
}

std::string Budget::likely_meant(std::string_view word, const Words& candidates) {
  return may_search(word, candidates) ? engine::likely_meant(word, candidates) : "";
}

std::string Budget::offer(std::string_view word, const Words& candidates) {
  return may_search(word, candidates) ? engine::offer(word, candidates) : "";
}

}  // namespace tactus::engine
