#include "engine/run/supervisor.hpp"

#include <fmt/core.h>

namespace tactus::engine {

using namespace std::chrono_literals;

Supervisor::Supervisor(Plan plan, RunOptions options)
    : options_(std::move(options)),
      run_(options_.offline, plan.clock ? 1 : options_.speed, options_.on_message),
      graph_(std::move(plan), run_),
      agenda_(options_.commands, options_.duration),
      cycles_(graph_),
      watchdog_(graph_, run_, options_.stop_timeout),
      crew_(graph_, agenda_, cycles_, watchdog_, run_) {
  if (const auto clock = graph_.plan().clock; clock && !run_.offline)
    clock_supplier_ = graph_.nodes()[*clock].get();
  thread_ = std::jthread{[this] { supervise(); }};
}

void Supervisor::supervise() {
  pthread_setname_np(pthread_self(), "supervisor");
  for (bool go_on = start(); go_on; go_on = move_on()) {
    crew_.activate();
    watch();
    crew_.deactivate();
  }
  run_.clock.hold(run_.clock.now());
  for (Node* node : graph_.by_rank()) crew_.call(*node, &Node::stop, true);
  watchdog_.report_overruns();
  run_.log.close();
  {
    const std::lock_guard lock{mutex_};
    ended_ = true;
    if (options_.on_end) options_.on_end();
  }
  end_.notify_all();
}

bool Supervisor::create_output_folders() {
  return std::ranges::all_of(graph_.plan().files_written, [this](const FileUse& file) {
    std::error_code error;
    const std::filesystem::path folder = file.path.parent_path();
    if (!folder.empty()) std::filesystem::create_directories(folder, error);
    if (error)
      run_.fail(file.user,
                fmt::format("cannot create the folder {}: {}", folder.string(), error.message()));
    return !error;
  });
}

bool Supervisor::start() {
  crew_.prepare();
  // File sources go first: they tell when the data starts, and if one cannot open its file, no
  // output of an earlier run has been replaced yet.
  const auto plays_file = [](const Node& node) { return node.role() == Role::file_source; };
  if (!start_nodes(plays_file) || !create_output_folders()) return false;
  Time first = forever;
  for (const Node* node : graph_.by_rank()) {
    if (plays_file(*node)) first = std::min(first, node->gauges.due.get());
  }
  const bool on_utc = !run_.offline && first == forever;
  origin_ = first == forever ? Time{} : first;
  if (on_utc) {
    run_.clock.run_from(Clock::utc());
  } else {
    run_.clock.hold(origin_);
  }

  for (Node* node : graph_.by_rank()) {
    if (awaits_clock() && !node->plan().feeds_clock) node->inputs().close(false);
  }
  if (!start_nodes([this](const Node& node) { return !awaits_clock() || node.plan().feeds_clock; }))
    return false;
  if (on_utc) origin_ = run_.clock.now();
  begin_at(origin_, {});
  begun_.set(true);
  return true;
}

bool Supervisor::start_nodes(const std::function<bool(const Node&)>& chosen) {
  return std::ranges::all_of(graph_.by_rank(), [&](Node* node) {
    if (node->state() == NodeState::not_started && chosen(*node)) crew_.call(*node, &Node::start);
    return run_.failures().empty();
  });
}

void Supervisor::begin_at(Time time, Duration elapsed) {
  since_ = time;
  agenda_.rebase(time, elapsed);
  run_.end = agenda_.end();
  for (Node* node : graph_.by_rank()) node->arm(time);
  if (!run_.offline && !run_.clock.following()) run_.clock.run_from(time);
}

/// Returns when all components have ended, or the clock has to be moved.
void Supervisor::watch() {
  constexpr auto patrol_period = 500ms;
  Steady::time_point next_patrol = Steady::now() + patrol_period;
  Duration poll = 100us;  // For what gives no notice. It backs off, so a long wait costs nothing.
  bool stop_announced = false;
  while (run_.active && run_.unfinished != 0) {
    const bool stopping = run_.stopping;
    if (!stopping && (run_.seek_requested() || (awaits_clock() && run_.clock.has_reading())))
      return;
    Steady::time_point wake_time = next_patrol;
    bool polling = stopping;
    if (!run_.offline) {  // Offline, the simulator does these at their exact virtual times.
      if (stopping && !std::exchange(stop_announced, true)) graph_.wake_all();
      wake_time = std::min(wake_time, carry_out_agenda());
      polling |= cycles_.cut_settled();
    }
    if (stopping) crew_.hurry();
    if (Steady::now() >= next_patrol) {
      watchdog_.patrol(since_);
      next_patrol = Steady::now() + patrol_period;
    }
    poll = polling ? std::min<Duration>(2 * poll, 100ms) : 100us;
    run_.supervisor.park(polling ? std::min(wake_time, Steady::now() + poll) : wake_time);
  }
}

/// Returns when to come back.
Steady::time_point Supervisor::carry_out_agenda() {
  while (!run_.stopping && run_.active && agenda_.next_time() <= run_.clock.now()) {
    // A source that is a little late still gets the ticks that were due within the duration.
    if (agenda_.next_time() == run_.end && sources_are_behind()) {
      if (!stop_put_off_until_) stop_put_off_until_ = Steady::now() + 1s;
      if (Steady::now() < *stop_put_off_until_) return Steady::now() + 1ms;
    }
    graph_.carry_out(agenda_.pop());
  }
  return run_.stopping ? never : run_.clock.when(agenda_.next_time());
}

bool Supervisor::sources_are_behind() const {
  return std::ranges::any_of(graph_.by_rank(), [this](const Node* node) {
    return node->plan().source && node->inputs().kind() != TriggerKind::own_loop &&
           node->gauges.due.get() < run_.end;
  });
}

/// With all threads at rest: prepares the next stretch of work, if there is one.
bool Supervisor::move_on() {
  const std::optional<Duration> seek = run_.take_seek();
  if (run_.stopping) return run_.unfinished != 0;
  if (awaits_clock()) return adopt_clock();
  if (seek) {
    jump_to(saturating_add(origin_, *seek));
  } else if (run_.unfinished == 0) {
    // A diagram that ends in the instant in which it starts would loop without ever getting on.
    if (!options_.loop || clock_supplier_ != nullptr || run_.clock.now() == origin_) return false;
    jump_to(origin_);
  }
  return run_.unfinished != 0;
}

void Supervisor::jump_to(Time time) {
  const Duration elapsed = agenda_.elapsed(run_.clock.now());
  run_.clock.hold(time);
  cycles_.revive();
  for (Node* node : graph_.by_rank()) node->rewind();
  for (Node* node : graph_.by_rank()) crew_.call(*node, &Node::reset);
  begin_at(time, elapsed);
}

/// The clock's supplier has told the time: step to it, and start those that were waiting for it.
bool Supervisor::adopt_clock() {
  if (!run_.clock.has_reading()) {
    run_.fail(clock_supplier_->name(),
              "was to supply the clock, but ended without telling the time");
    return false;
  }
  const Time before = run_.clock.now();
  run_.clock.follow();
  const Time after = run_.clock.now();
  for (Node* node : graph_.by_rank()) node->follow_step(after - before);
  if (!start_nodes([](const Node&) { return true; })) return false;
  origin_ = run_.clock.now();
  begin_at(origin_, agenda_.elapsed(before));
  return true;
}

void Supervisor::wait() {
  std::unique_lock lock{mutex_};
  end_.wait(lock, [this] { return ended_; });
}

bool Supervisor::ended() const {
  const std::lock_guard lock{mutex_};
  return ended_;
}

Status Supervisor::status() const {
  Status status{.name = graph_.plan().name, .offline = run_.offline, .now = run_.clock.now()};
  if (begun_.get()) status.elapsed = agenda_.elapsed(status.now);
  status.failures = run_.failures();
  add_graph_status(graph_, status);
  if (options_.loop) status.progress.reset();
  if (options_.duration > Duration::zero()) {
    const double part = to_seconds(status.elapsed) / to_seconds(*options_.duration);
    status.progress = std::clamp(part, status.progress.value_or(0), 1.0);
  }
  return status;
}

}  // namespace tactus::engine
