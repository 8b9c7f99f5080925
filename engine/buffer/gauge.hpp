#pragma once

#include <atomic>

namespace tactus::engine {

/// A figure that one thread keeps and any thread may look at.
///
/// With one writer, a load and a store do what a locked instruction would. Release and acquire
/// cost nothing on x86, and let an observer that reads gauges against the order in which they are
/// written never see an effect without its cause, such as more samples delivered than produced.
template <class T>
class Gauge {
public:
  Gauge() = default;
  explicit Gauge(T value) : value_(value) {}

  T get() const { return value_.load(std::memory_order_acquire); }
  void set(T value) { value_.store(value, std::memory_order_release); }
  void add(T amount) { set(own() + amount); }
  void raise_to(T value) {
    if (value > own()) set(value);
  }

private:
  T own() const { return value_.load(std::memory_order_relaxed); }  // The writer's own last store.

  std::atomic<T> value_{};
};

}  // namespace tactus::engine
