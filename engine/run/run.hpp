#pragma once

#include "engine/run/log.hpp"
#include "engine/run/run_control.hpp"
#include "engine/run/shared_time.hpp"

namespace tactus::engine {

class Supervisor;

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
  /// In place of a new one, made from the diagram's files.
  std::shared_ptr<Journal> journal{};
  /// In place of a clock of its own. It runs at `speed`.
  std::shared_ptr<SharedTime> shared_time{};
  std::vector<TapRequest> taps{};
  std::string trace{};  ///< A file for each call and each sample's way; see `Trace`.
  /// How long a call may take to return, once the run is stopping.
  Duration stop_timeout = std::chrono::seconds{5};
  /// While this says so, as when a pager has stopped reading, that time does not count.
  std::function<bool()> output_paused{};
  MessageSink on_message{};
  /// With the time that the clock starts at, before the first call, and again after each jump.
  std::function<void(Time origin)> on_begin{};
  std::function<void()> on_end{};  ///< Called on one of the run's threads.
};

/// The plan's diagram and its sub-diagrams. `first` takes the place of the diagram's own text.
std::vector<RunView::File> read_diagram_files(const Plan& plan,
                                              const std::optional<std::string>& first = {});

/// One run of a checked diagram, in this process. It starts when it is constructed, on threads of
/// its own.
class Run final : public RunControl {
public:
  /// The plan must have no errors. Throws if the buffers or threads cannot be had.
  Run(Plan plan, RunOptions options);
  /// Stops and waits. If a component is still stuck in a call, the run's memory is left to it.
  ~Run() override;

  const Plan& plan() const override;
  void send(const Command& command) override;
  void stop() override;
  void record(const std::string& file) override;
  void attach(const TapRequest& request) override;
  /// Also after the end.
  std::optional<SampleCopy> latest(std::size_t wire, std::size_t most_elements) const override;
  bool ended() const override;
  bool has_stuck_thread() const override;
  Status status() const override;

  void set_loop(bool loop);
  void wait();

private:
  std::unique_ptr<Supervisor> supervisor_;
};

}  // namespace tactus::engine
