#pragma once

#include "engine/run/command.hpp"
#include "engine/run/log.hpp"
#include "engine/run/status.hpp"
#include "engine/watch/sample_copy.hpp"
#include "engine/watch/tap.hpp"

namespace tactus::engine {

class Supervisor;

struct TapRequest {
  std::size_t wire = 0;  ///< In the plan.
  std::weak_ptr<Tap> tap{};
  /// Sees what the wire delivers, on its reader's thread; else all that its output issues.
  bool at_reader = false;
};

struct RunOptions {
  bool offline = false;
  double speed = 1;  ///< Of the clock, in a live run.
  /// On the diagram's clock. What is due at its end does not run.
  std::optional<Duration> duration{};
  bool loop = false;  ///< When all has ended, seek to the start.
  std::vector<TimedCommand> commands{};
  /// For the journal: what was set from outside the diagram's files, as in "set out=a.csv".
  std::vector<std::string> settings{};
  /// For recordings: the diagram's text, if its file does not have that yet.
  std::optional<std::string> diagram_text{};
  std::vector<TapRequest> taps{};
  /// How long a call may take to return, once the run is stopping.
  Duration stop_timeout = std::chrono::seconds{5};
  /// While this says so, as when a pager has stopped reading, that time does not count.
  std::function<bool()> output_paused{};
  MessageSink on_message{};
  /// With the time that the clock starts at, before the first call, and again after each jump.
  std::function<void(Time origin)> on_begin{};
  std::function<void()> on_end{};  ///< Called on one of the run's threads.
};

/// One run of a checked diagram. It starts when it is constructed, on threads of its own.
/// All functions are safe from any thread.
class Run {
public:
  /// The plan must have no errors. Throws if the buffers or threads cannot be had.
  Run(Plan plan, RunOptions options);
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;
  /// Stops and waits. If a component is still stuck in a call, the run's memory is left to it.
  ~Run();

  /// For `parse_command`.
  const Plan& plan() const;
  /// Commands are carried out in turn: each waits for the steps and seeks before it.
  void send(const Command& command);
  /// Ends the sources now, and lets the rest drain.
  void stop();

  void set_loop(bool loop);
  void attach(const TapRequest& request);
  /// The newest sample of the wire's output, also after the end.
  std::optional<SampleCopy> latest(std::size_t wire, std::size_t most_elements) const;

  void wait();
  bool ended() const;
  /// Once it has ended: whether a component that was given up is still inside its call.
  bool has_stuck_thread() const;
  Status status() const;

private:
  std::unique_ptr<Supervisor> supervisor_;
};

}  // namespace tactus::engine
