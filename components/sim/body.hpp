#pragma once

#include "route.hpp"

namespace tactus::sim {

enum class BodyName { car, bus };

struct Body {
  static Body named(BodyName name);

  double wheelbase;
  double track;
  double steering_ratio;  ///< Of the steering wheel's angle to the road wheels'.
  double max_accel;
  double max_braking;
};

struct Command {
  double steering = 0;  ///< The road wheels' angle, to the left.
  double speed = 0;
};

/// A vehicle that does as it is told, as fast as its steering and engine allow, with no slip.
class CommandedDrive {
public:
  explicit CommandedDrive(const Body& body) : body_(body) {}

  /// Holds from the next step of the grid on.
  void command(Command command) { next_ = command; }
  /// Times must not decrease.
  Motion at(Duration time);

private:
  struct State {
    Motion motion;
    double steering = 0;
  };

  State step(State from, double dt) const;

  Body body_;
  Command current_;
  Command next_;
  Duration time_{};
  State state_;
};

}  // namespace tactus::sim
