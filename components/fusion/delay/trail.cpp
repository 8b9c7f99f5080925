#include "trail.hpp"

#include <algorithm>

namespace tactus::fusion {

void Trail::move(double seconds, double distance, double turn) {
  if (present_.time - crumbs_[0].time >= spacing && seconds > 0) {
    std::shift_right(crumbs_.begin(), crumbs_.end(), 1);
    crumbs_[0] = present_;
  }
  present_.time += seconds;
  present_.place += distance * unit_vector(yaw_ + turn / 2);
  yaw_ += turn;
}

void Trail::stretch(double seconds, double distance) {
  const Eigen::Vector2d extra = distance * unit_vector(yaw_);
  present_.place += extra;
  for (Crumb& crumb : crumbs_) {
    const double ago = present_.time - crumb.time;
    if (ago >= seconds) break;
    crumb.place += std::pow(1 - ago / seconds, 2) * extra;
  }
}

Eigen::Vector2d Trail::place(double ago) const {
  const double time = present_.time - ago;
  const Crumb* later = &present_;
  Eigen::Vector2d velocity = Eigen::Vector2d::Zero();
  for (const Crumb& crumb : crumbs_) {
    if (later->time - crumb.time < spacing / 2) continue;  // Too close to give a velocity.
    velocity = (later->place - crumb.place) / (later->time - crumb.time);
    later = &crumb;
    if (crumb.time <= time) break;
  }
  return later->place + (time - later->time) * velocity;
}

}  // namespace tactus::fusion
