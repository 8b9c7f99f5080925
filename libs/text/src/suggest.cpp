#include <algorithm>
#include <numeric>
#include <optional>

#include <tactus/text/strings.hpp>
#include <tactus/text/suggest.hpp>

namespace tactus::text {
namespace {

constexpr std::size_t longest_word = 200;

/// Insertions, deletions, replacements and swaps of neighbours that turn `a` into `b`.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  std::vector<std::size_t> above = row;
  std::vector<std::size_t> two_above = row;
  for (std::size_t i = 1; i <= a.size(); ++i) {
    two_above.swap(above);
    above.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replaced = above[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
      row[j] = std::min({above[j] + 1, row[j - 1] + 1, replaced});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], two_above[j - 2] + 1);
      }
    }
  }
  return row.back();
}

/// Lower is closer. A slip of the fingers beats a name of which one is a part of the other.
std::optional<std::size_t> remoteness(const std::string& word, const std::string& candidate) {
  const auto [shorter, longer] = std::minmax({word.size(), candidate.size()});
  if (shorter == 0 || longer > longest_word) return std::nullopt;
  const std::size_t edits = edit_distance(word, candidate);
  if (edits < longer && edits <= std::clamp<std::size_t>(longer / 3, 1, 3)) return edits;
  const bool part = candidate.find(word) != std::string::npos || word.starts_with(candidate) ||
                    word.ends_with(candidate);
  if (part && (shorter >= 3 || (shorter == 2 && word.starts_with(candidate)))) {
    return longest_word + edits;
  }
  return std::nullopt;
}

}  // namespace

std::string did_you_mean(std::string_view word, const std::vector<std::string>& candidates) {
  const std::string wanted = lower(word);
  const std::string* best = nullptr;
  std::size_t least = 0;
  for (const std::string& candidate : candidates) {
    const auto score = remoteness(wanted, lower(candidate));
    if (score && (best == nullptr || *score < least)) {
      best = &candidate;
      least = *score;
    }
  }
  return best != nullptr ? "; did you mean " + text::quoted(*best) + "?" : "";
}

}  // namespace tactus::text
