#pragma once

#include <algorithm>

#include <tactus/mcap/reader.hpp>

#include "block.hpp"

namespace tactus::mcap {

/// A `Selection` in a form that is quick to ask.
class Filter {
public:
  /// Throws `std::out_of_range` for a channel that the recording lacks.
  Filter(const Selection& selection, std::size_t channel_count)
      : from_(selection.from),
        to_(selection.to),
        wanted_(channel_count, selection.channels ? 0 : 1),
        mask_(selection.channels ? 0 : any_channel) {
    if (!selection.channels) return;
    for (const std::size_t channel : *selection.channels) {
      wanted_.at(channel) = 1;
      mask_ |= bit_of(channel);
    }
    wants_all_ = std::ranges::find(wanted_, 0) == wanted_.end();
  }

  Time from() const { return from_; }
  Time to() const { return to_; }
  bool wants(std::size_t channel) const { return wanted_[channel] != 0; }
  bool wants_all_channels() const { return wants_all_; }
  bool may_want(const Block& block) const {
    return (block.channels & mask_) != 0 && block.start <= to_ && block.end >= from_;
  }

private:
  Time from_;
  Time to_;
  std::vector<std::uint8_t> wanted_;
  ChannelMask mask_;
  bool wants_all_ = true;
};

}  // namespace tactus::mcap
