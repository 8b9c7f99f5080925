#pragma once

#include <queue>

#include "engine/run/coroutine.hpp"
#include "engine/run/cycles.hpp"
#include "engine/run/transport.hpp"

namespace tactus::engine {

/// Runs a whole diagram offline: one call at a time, in virtual time.
///
/// The order is by time, microstep and rank. Within an instant, work for a node of higher rank
/// belongs to the same microstep; anything that leads back, as a feedback wire does, to the next.
/// The real clock can slow it down, but has no say in that order.
class Simulator final : public Executor {
public:
  Simulator(Graph& graph, Transport& transport, Cycles& cycles, RunState& run);

  void work() override;
  TaskThread& thread() override { return thread_; }
  TaskThread& thread_of(const Node& node) override;
  void wake(Node& node) override;
  bool make_room(Stream& stream) override;
  void announce(Stream& stream, bool sure) override;
  bool suspend(Node& node, Time deadline, int descriptor) override;

private:
  /// A feedback loop or a timer that takes this many microsteps in one instant is taken to be
  /// endless.
  static constexpr std::uint64_t max_feedback_steps = 1'000'000;

  struct Seat {
    Node* node = nullptr;
    std::unique_ptr<Coroutine> coroutine{};   ///< For an own loop.
    Time wait_deadline = forever;             ///< While that is suspended.
    Node::Step last_step = Node::Step::idle;  ///< When that has returned.
    Time timer = forever;                     ///< Its earliest entry in `timers_`.
    std::array<bool, 2> queued{};             ///< In the microstep of that parity.
    bool woken = false;                       ///< Listed in `wakes_`, and guarded by its mutex.

    bool suspended() const { return coroutine && coroutine->suspended(); }
    Time due() const;
  };

  template <class T>
  using MinHeap = std::priority_queue<T, std::vector<T>, std::greater<>>;

  void enqueue(std::size_t rank, bool next_microstep);
  void collect_wakes();
  void run_instant();
  void run_seat(Seat& seat);
  Node::Step step(Seat& seat);
  void count_timer_step(const Node& node);
  bool hold_if_overfull(Node& node);
  void wait_for_room(Stream& stream);
  void set_timer(Seat& seat);
  Time next_timer();
  bool advance();
  void carry_out_agenda();
  void end_standstill();

  Graph& graph_;
  Transport& transport_;
  Agenda& agenda_;
  Cycles& cycles_;
  RunState& run_;
  QuickClock clock_;
  std::vector<Seat> seats_;  ///< By rank.

  Time now_{};
  std::size_t parity_ = 0;                     ///< Of the current microstep.
  std::array<MinHeap<std::size_t>, 2> ready_;  ///< Ranks, for this microstep and the next.
  std::optional<std::size_t> current_rank_;
  MinHeap<std::pair<Time, std::size_t>> timers_;
  const Wire* fed_back_ = nullptr;  ///< Carried a sample in this microstep.
  std::uint64_t feedback_steps_ = 0;
  std::uint64_t timer_steps_ = 0;
  bool stop_announced_ = false;
  bool has_grown_ = false;  ///< Some buffer has.

  std::mutex wakes_mutex_;
  std::vector<std::size_t> wakes_;
  std::atomic<bool> has_wakes_{false};  ///< Sequentially consistent, for `Parker`.

  TaskThread thread_;
};

}  // namespace tactus::engine
