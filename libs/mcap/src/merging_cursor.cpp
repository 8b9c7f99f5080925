#include "merging_cursor.hpp"

namespace tactus::mcap {
namespace {

/// One stream with a stuck clock makes every chunk of a file overlap all the others.
constexpr std::size_t max_held_bytes = std::size_t{256} << 20;

}  // namespace

MergingCursor::MergingCursor(Timeline& timeline, Filter filter)
    : timeline_(timeline),
      filter_(std::move(filter)),
      next_block_(timeline.first_reaching(filter_.from())) {}

const Message* MergingCursor::next() {
  while (true) {
    if (std::exchange(front_given_, false)) {
      const bool alone = sources_.size() == 1;
      if (!alone) std::ranges::pop_heap(sources_, later);
      Source& source = sources_.back();
      ++source.position;
      if (!settle(source)) {
        release(source);
        sources_.pop_back();
      } else if (!alone) {
        std::ranges::push_heap(sources_, later);
      }
    }
    admit_due_blocks();
    if (sources_.empty()) return nullptr;

    Source& front = sources_.front();
    if (!front.contents) hold(front);
    front_given_ = true;
    // A block that was set aside comes back empty if the disk has failed since.
    const auto& messages = front.contents->messages;
    if (front.position < messages.size()) return &messages[front.position];
  }
}

/// Moves on to the first wanted message from the source's position. False if there is none.
bool MergingCursor::settle(Source& source) const {
  for (const auto& messages = source.contents->messages; source.position < messages.size();
       ++source.position) {
    const Message& message = messages[source.position];
    if (message.log_time > filter_.to()) break;
    if (filter_.wants(message.channel)) {
      std::get<Time>(source.rank) = message.log_time;
      return true;
    }
  }
  return false;
}

/// Reads each block that could hold a message to come before the one in front.
void MergingCursor::admit_due_blocks() {
  for (const auto& blocks = timeline_.blocks(); next_block_ < blocks.size(); ++next_block_) {
    const Block& block = blocks[next_block_];
    const Rank rank{block.start, block.part, block.extent.offset};
    if (block.start > filter_.to() || (!sources_.empty() && sources_.front().rank < rank)) return;
    if (!filter_.may_want(block)) continue;

    Source source{rank, next_block_, 0, nullptr};
    hold(source);
    const auto& messages = source.contents->messages;
    source.position = std::ranges::lower_bound(messages, filter_.from(), {}, &Message::log_time) -
                      messages.begin();
    if (settle(source)) {
      sources_.push_back(std::move(source));
      std::ranges::push_heap(sources_, later);
    } else {
      release(source);
    }
  }
}

/// Over the limit, it first sets aside the blocks that are needed last, to read them again then.
void MergingCursor::hold(Source& source) {
  while (held_bytes_ > max_held_bytes) {
    release(*std::ranges::max_element(sources_, {}, [](const Source& other) {
      return std::pair(other.contents != nullptr, other.rank);
    }));
  }
  source.contents = timeline_.contents(source.block);
  held_bytes_ += source.contents->bytes();
}

void MergingCursor::release(Source& source) {
  held_bytes_ -= source.contents->bytes();
  source.contents.reset();
}

}  // namespace tactus::mcap
