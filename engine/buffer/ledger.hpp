#pragma once

#include <array>
#include <cstdint>
#include <numeric>

namespace tactus::engine {

enum class DropCause : std::uint8_t {
  overrun,     ///< A `fifo` reader fell a whole buffer behind.
  skipped,     ///< The reader wants only new samples.
  subsampled,  ///< Left out by `subsampling`.
  stale,       ///< Older than the stream's freshness.
  unmatched,   ///< No partner within a synchronized component's tolerance.
  halted,      ///< The wire was halted, or its component no longer runs.
  flushed,     ///< Unread at a reset, or on a feedback or blocked wire at the end.
  network      ///< Lost between hosts.
};

inline constexpr std::array drop_cause_names{"overrun",   "skipped", "subsampled", "stale",
                                             "unmatched", "halted",  "flushed",    "network"};
inline constexpr std::size_t drop_cause_count = drop_cause_names.size();

constexpr std::size_t index_of(DropCause cause) { return static_cast<std::size_t>(cause); }

/// What became of a wire's samples: `produced == delivered + total_dropped() + pending`.
struct Ledger {
  std::uint64_t produced = 0;
  std::uint64_t delivered = 0;
  std::array<std::uint64_t, drop_cause_count> drops{};
  std::uint64_t pending = 0;
  std::uint64_t repeated = 0;  ///< Samples shown once more; outside the balance.

  std::uint64_t dropped(DropCause cause) const { return drops[index_of(cause)]; }
  std::uint64_t total_dropped() const {
    return std::accumulate(drops.begin(), drops.end(), std::uint64_t{0});
  }
  /// The drops that the diagram did not ask for.
  std::uint64_t lost() const {
    return total_dropped() - dropped(DropCause::skipped) - dropped(DropCause::subsampled);
  }
};

}  // namespace tactus::engine
