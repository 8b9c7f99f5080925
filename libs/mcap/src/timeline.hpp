#pragma once

#include <functional>

#include "filter.hpp"

namespace tactus::mcap {

/// The blocks of a recording by time, with the last few that were read.
class Timeline {
public:
  /// Fills in a block's messages, sorted by time and within its times; none if it is damaged.
  using Load = std::function<void(Block&, Contents&)>;

  Timeline(std::vector<Block> blocks, Load load);

  /// By start time, then by place.
  const std::vector<Block>& blocks() const { return blocks_; }
  Time start_time() const { return blocks_.empty() ? Time{} : blocks_.front().start; }
  Time end_time() const { return reach_.empty() ? Time{} : reach_.back(); }
  /// All blocks before this one end before `time`.
  std::size_t first_reaching(Time time) const;

  std::shared_ptr<const Contents> contents(std::size_t block);
  std::optional<Time> last_time(const Filter& filter);

private:
  struct Cached {
    std::size_t block;
    std::shared_ptr<Contents> contents;
  };

  std::vector<Block> blocks_;
  std::vector<Time> reach_;  ///< The latest end among the blocks up to each.
  Load load_;
  std::vector<Cached> cache_;  ///< The most recent last.
};

}  // namespace tactus::mcap
