#pragma once

#include "engine/run/node.hpp"

namespace tactus::engine {

/// Brings the state of a thread's nodes into the cache shortly before their turns. It expects the
/// turns in the order in which they came last time.
class Warmer {
public:
  /// The state of fewer nodes stays in the cache by itself.
  static constexpr std::size_t least_nodes = 200;

  /// By seat.
  explicit Warmer(const std::vector<Node*>& nodes) {
    for (const Node* node : nodes) seats_.push_back({node, node->footprint(), seats_.size()});
  }

  [[gnu::noinline]] void begin_turn(std::size_t seat) {
    const std::size_t place = turns_++ % lead;
    seats_[std::exchange(recent_[place], seat)].later = seat;
    // Each of the three stages reads what the one before has fetched.
    expected_[place] = &seats_[seats_[seat].later];
    expected_[place]->footprint.prefetch_list();
    if (const Seat* next = expected_[(place + 6) % lead]) next->footprint.prefetch();
    if (const Seat* next = expected_[(place + 1) % lead]) {
      for (const auto& stream : next->node->streams()) stream->buffer.prefetch_for_writes();
    }
  }

private:
  static constexpr std::size_t lead = 8;  ///< In turns.

  struct Seat {
    const Node* node;
    Footprint footprint;
    std::size_t later;  ///< Whose turn it was, `lead` after its own.
  };

  std::vector<Seat> seats_;
  std::size_t turns_ = 0;
  std::array<std::size_t, lead> recent_{};
  std::array<const Seat*, lead> expected_{};
};

}  // namespace tactus::engine
