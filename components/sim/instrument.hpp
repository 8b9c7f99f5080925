#pragma once

#include <tactus/sdk.hpp>

#include "body.hpp"
#include "noise.hpp"
#include "options.hpp"

namespace tactus::sim {

/// The instants of a steady rate, from 0.
struct Ticks {
  double rate = 1;
  double done = 0;

  Duration next() const { return from_seconds(done / rate); }
  bool take(Duration time) {
    const bool due = next() == time;
    if (due) ++done;
    return due;
  }
};

/// What holds for one whole drive.
struct Trip {
  Time start;
  std::uint64_t seed;
  Route route;
  Body body;
};

/// A sensor on board of `sim.vehicle`, whose ports and properties it declares.
class Instrument {
public:
  explicit Instrument(Component* vehicle) : vehicle_(vehicle) {}
  virtual ~Instrument() = default;

  virtual void configure() = 0;
  virtual void begin(const Trip& trip) = 0;
  /// When it next has something to write, from the start of the trip.
  virtual Duration next() const = 0;
  /// Writes what is due at `time`, if anything is.
  virtual void write(const Trip& trip, Duration time, const Motion& motion) = 0;

protected:
  Component* vehicle() const { return vehicle_; }

private:
  Component* vehicle_;
};

}  // namespace tactus::sim
