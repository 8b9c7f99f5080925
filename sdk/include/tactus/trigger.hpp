#pragma once

#include <tactus/abi.h>
#include <tactus/time.hpp>

namespace tactus {

class InputPort;

/// Says when `process` runs. Return one from `Component::trigger`.
struct Trigger {
  /// For each sample on any input, in order of issue. `arrived()` tells which input it was.
  static Trigger any() { return {}; }

  /// For each set of samples, one per wired input, whose timestamps are within `tolerance` of each
  /// other. Leftovers are dropped as `unmatched`. Writes inherit the first input's timestamp.
  static Trigger synchronized(Duration tolerance = {}) {
    return {.kind = TACTUS_TRIGGER_SYNCHRONIZED, .tolerance = tolerance};
  }

  /// For each sample of `input`. The other inputs show their newest sample.
  static Trigger triggered_by(const InputPort& input) {
    return {.kind = TACTUS_TRIGGER_TRIGGERED, .input = &input};
  }

  /// At `phase`, `phase + period`, ... from the start of the run; inputs show their newest sample.
  /// A tick that is late still runs, and writes inherit the time at which it was due.
  static Trigger periodic(Duration period, Duration phase = {}) {
    return {.kind = TACTUS_TRIGGER_PERIODIC,
            .period_ns = static_cast<double>(period.count()),
            .phase = phase};
  }

  /// Periodic, and exact even where the period is no whole number of nanoseconds.
  /// 0 Hz runs without a pause.
  static Trigger at_rate(double hertz, Duration phase = {}) {
    return {
        .kind = TACTUS_TRIGGER_PERIODIC, .period_ns = hertz > 0 ? 1e9 / hertz : 0, .phase = phase};
  }

  /// Again and again. `process` waits for itself, in `read`, `sleep_for` or `wait_for_file`.
  static Trigger own_loop() { return {.kind = TACTUS_TRIGGER_OWN_LOOP}; }

  /// For a component that plays timed data. It calls `wake_at` with the time of its first sample
  /// in `start`, and with that of the next one in each `process`. The clock starts at the earliest
  /// such time of the diagram. In `reset` it moves to its first sample at or after `now()`.
  static Trigger file_source() { return {.role = TACTUS_ROLE_FILE_SOURCE}; }

  /// For a slider or a button, which writes in `start`, `changed` and actions. It is there for as
  /// long as the diagram's other sources are, and with none of those until the run is stopped.
  static Trigger control() { return {.role = TACTUS_ROLE_CONTROL}; }

  /// Keeps the component, and so the run, going until it calls `finish`, even when its inputs have
  /// ended. For a simulator that takes commands, or a driver that is called back and uses `wake`.
  Trigger as_source() const {
    Trigger source = *this;
    source.role = TACTUS_ROLE_SOURCE;
    return source;
  }

  std::uint32_t kind = TACTUS_TRIGGER_ANY;
  std::uint32_t role = TACTUS_ROLE_FOLLOWER;
  Duration tolerance{};
  const InputPort* input = nullptr;
  double period_ns = 0;
  Duration phase{};
};

}  // namespace tactus
