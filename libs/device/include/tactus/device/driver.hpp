#pragma once

#include <ctime>

#include <tactus/run_view.hpp>
#include <tactus/sdk.hpp>

namespace tactus::device {

/// The device is not there, or no longer. The text says what a user can do about it.
class Unavailable : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

/// For a device file that cannot be opened. `group` is the one that owns such files, as "dialout".
Unavailable cannot_open(const std::string& path, int error, const std::string& group);
/// "`what`: the system's words for `error`".
Unavailable failure(const std::string& what, int error);

/// A source that reads a device, and outlasts its absence: it says why once, tries again twice a
/// second, and says when it is back. A run that is offline is refused.
class Driver : public Component {
public:
  Property<Duration> latency{
      this,
      "latency",
      {},
      "How long before its reception the data was perceived; it is taken off the timestamps",
      {.min = 0, .max = 3600}};
  Counter outages{this, "outages", "Times that the device was missing or was lost", {.loss = true}};

  Trigger trigger() const override { return Trigger::own_loop().as_source(); }
  void start() override;
  void process() final;
  void stop() override { close(); }

protected:
  /// Throws `Unavailable`. Returns the device's name for messages.
  virtual std::string open() = 0;
  /// Waits for the device once, and deals with what has come. Throws `Unavailable` if it is lost.
  virtual void serve() = 0;
  /// Also when it is not open.
  virtual void close() = 0;
  /// Comes before each pause of an outage, to drop what should have been sent meanwhile.
  virtual void idle() {}

  /// The timestamp for what has just been received.
  Time perceived() const { return now() - *latency; }
  /// The same for what the kernel has stamped, on `clock`. A stamp that is not plausible is
  /// ignored.
  Time perceived(const timespec& stamp, clockid_t clock = CLOCK_REALTIME) const;

private:
  RunView run_{this};
  bool is_open_ = false;
  std::string cause_;  ///< Of the outage, while there is one.
};

}  // namespace tactus::device
