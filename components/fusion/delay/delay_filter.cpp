#include "delay_filter.hpp"

#include <algorithm>
#include <numbers>

#include <Eigen/LU>

namespace tactus::fusion {
namespace {

constexpr Duration longest_step = std::chrono::milliseconds{50};
constexpr double shortest_lag = 0.005;
constexpr double earliest_delay = -0.2;  // The fixes seem early if the odometry is late.
constexpr double least_scatter = 0.05 * 0.05;
/// The delay is reported once the manoeuvres can fix it to this, in seconds.
constexpr double reportable_deviation = 0.1;
constexpr double brisk_acceleration = 2;
constexpr double seconds_until_lost = 8;
constexpr Duration longest_fix_gap = std::chrono::seconds{2};

constexpr double squared(double value) { return value * value; }

}  // namespace

DelayFilter::DelayFilter(const Settings& settings) : settings_(settings) {
  restart(gyro_offset, 0, squared(0.01));
  restart(scale, 1, squared(0.02));
  if (!settings.compensate) return;
  restart(tau, std::max(settings.initial_delay, lags() ? shortest_lag : 0), squared(0.3));
}

// ---- Prediction ----

void DelayFilter::update(Time time, YawRate rate) {
  advance_to(time);
  const auto turn = yaw_rate_.take(time, rate.value);
  verdict_ = turn ? Verdict::used : Verdict::spike;
  if (turn) move(0, 0, turn->amount);
}

void DelayFilter::update(Time time, GroundSpeed speed) {
  advance_to(time);
  const auto distance = speed_.take(time, speed.value);
  verdict_ = distance ? Verdict::used : Verdict::spike;
  if (distance) make_up(*distance);
}

void DelayFilter::advance_to(Time time) {
  Time from = std::exchange(time_, std::max(time, time_));
  if (!has_odometry()) {
    manoeuvre_.reset();
    anchor_.reset();
    return;
  }
  while (from < time_) {
    const Time to = std::min(from + longest_step, time_);
    const double dt = to_seconds(to - from);
    move(dt, speed_.value() * dt, yaw_rate_.value() * dt);
    from = to;
  }
}

DelayFilter::Offset DelayFilter::step_of(double distance, double turn) const {
  const Eigen::Vector2d read = distance * unit_vector(x_[yaw] + turn / 2);
  Offset step{.value = x_[scale] * read};
  step.slopes.col(yaw) = turned_left(step.value);
  step.slopes.col(scale) = read;
  return step;
}

/// The distance belongs to the time between two readings. Put at its end, it would be a jolt in
/// the trail, at which the delay gets caught when the speed comes only once a second.
void DelayFilter::make_up(const HeldReading::Shortfall& distance) {
  trail_.stretch(distance.seconds, distance.amount);
  if (!manoeuvre_ || distance.seconds == 0) return;
  const Offset step = step_of(distance.amount, 0);
  Square jacobian = Square::Identity();
  x_.segment<2>(position) += step.value;
  jacobian.middleRows<2>(position) += step.slopes;
  if (lags()) {
    // The fixes have already caught up with the rest.
    const double ratio = distance.seconds / x_[tau];
    const double outstanding = 2 * (ratio + std::expm1(-ratio)) / squared(ratio);
    x_.segment<2>(lag) += outstanding * step.value;
    jacobian.middleRows<2>(lag) += outstanding * step.slopes;
  }
  transform(jacobian);
}

void DelayFilter::move(double seconds, double distance, double turn) {
  turn -= x_[gyro_offset] * seconds;
  trail_.move(seconds, distance, turn);
  if (!manoeuvre_) return;
  manoeuvre_->follow(seconds, speed_.value(), yaw_rate_.value());

  const auto [step, step_slopes] = step_of(distance, turn);
  Square jacobian = Square::Identity();
  x_.segment<2>(position) += step;
  jacobian.middleRows<2>(position) += step_slopes;
  x_[yaw] += turn;
  jacobian(yaw, gyro_offset) = -seconds;
  const double kept = std::exp(-seconds / settings_.drift_time);
  x_.segment<2>(bias) *= kept;
  jacobian.middleRows<2>(bias) *= kept;

  if (lags()) {
    // The exact step of lag' = velocity - lag / tau. Euler's would bias tau by half a step.
    const double ratio = seconds / x_[tau];
    const double left = std::exp(-ratio);
    const double gained = ratio > 0 ? -std::expm1(-ratio) / ratio : 1;
    jacobian.middleRows<2>(lag) = left * jacobian.middleRows<2>(lag) + gained * step_slopes;
    jacobian.block<2, 1>(lag, tau) =
        (ratio * left * x_.segment<2>(lag) + (gained - left) * step) / x_[tau];
    x_.segment<2>(lag) = left * x_.segment<2>(lag) + gained * step;
  }
  transform(jacobian);

  auto variances = p_.diagonal().array();
  variances.segment<2>(position) += settings_.position_diffusion * seconds;
  variances[yaw] += settings_.yaw_diffusion * seconds;
  variances[gyro_offset] += 1e-10 * seconds;
  variances[scale] += 1e-10 * seconds;
  if (settings_.compensate) variances[tau] += 1e-7 * seconds;
  variances.segment<2>(bias) += bias_variance_ * (1 - kept * kept);
}

// ---- The Kalman filter's arithmetic ----

void DelayFilter::transform(const Square& jacobian) {
  const Square half = jacobian.lazyProduct(p_);
  p_ = half.lazyProduct(jacobian.transpose());
}

void DelayFilter::restart(int index, double value, double variance) {
  x_[index] = value;
  p_.row(index).setZero();
  p_.col(index).setZero();
  p_(index, index) = variance;
}

template <int Rows>
void DelayFilter::correct(const Eigen::Matrix<double, Rows, 1>& residual,
                          const Slopes<Rows>& slopes,
                          const Eigen::Matrix<double, Rows, Rows>& spread) {
  const Slopes<Rows> shared = slopes.lazyProduct(p_);
  const Eigen::Matrix<double, size, Rows> gain = shared.transpose().lazyProduct(spread.inverse());
  x_ += gain.lazyProduct(residual);
  const Square reduced = p_ - gain.lazyProduct(shared);
  p_ = (reduced + reduced.transpose()) / 2;
  x_[tau] = std::clamp(x_[tau], lags() ? shortest_lag : earliest_delay, Trail::longest);
}

// ---- Fixes ----

DelayFilter::Offset DelayFilter::lead_on_trail() const {
  const Eigen::Matrix2d to_ground = rotation_by(x_[yaw] - trail_.yaw());
  const Eigen::Vector2d read = to_ground * (trail_.place(0) - trail_.place(x_[tau]));
  Offset result{.value = x_[scale] * read};
  result.slopes.col(yaw) = turned_left(result.value);
  result.slopes.col(scale) = read;
  result.slopes.col(tau) = x_[scale] * to_ground * trail_.velocity(x_[tau]);
  return result;
}

DelayFilter::Offset DelayFilter::lead() const {
  if (!lags()) return lead_on_trail();
  Offset result{.value = x_.segment<2>(lag)};
  result.slopes.middleCols<2>(lag).setIdentity();
  return result;
}

void DelayFilter::update(Time time, const Fix& fix) {
  advance_to(time);
  verdict_ = Verdict::used;
  last_fix_ = fix;
  if (manoeuvre_) {
    fuse(fix);
  } else if (has_odometry()) {
    find_heading(fix);
  }
}

/// Compares the way that the fixes have gone with the trail's, once both are long enough.
void DelayFilter::find_heading(const Fix& fix) {
  const Anchor here{fix.position, trail_.place(x_[tau])};
  if (!anchor_) anchor_ = here;
  const Eigen::Vector2d seen = here.fix - anchor_->fix;
  const Eigen::Vector2d reckoned = here.trail - anchor_->trail;
  const double deviation = std::sqrt(fix.variance.maxCoeff());
  if (std::abs(seen.norm() - reckoned.norm()) > 4 * deviation + 0.5 * reckoned.norm()) {
    anchor_ = here;  // One of the two fixes is wild.
  } else if (std::min(seen.norm(), reckoned.norm()) > std::max(3.0, 10 * deviation)) {
    restart(yaw, trail_.yaw() + angle_of(seen) - angle_of(reckoned),
            2 * squared(deviation) / seen.squaredNorm() + squared(0.05));
    manoeuvre_.emplace(speed_.value(), yaw_rate_.value());
    anchor_.reset();
    start_from(fix);
  }
}

/// Forgets the position, and keeps the heading and what is known of the sensors.
void DelayFilter::start_from(const Fix& fix) {
  scatter_ = bias_variance_ = fix.variance.maxCoeff();
  const Offset ahead = lead_on_trail();
  for (int axis = 0; axis < 2; ++axis) {
    restart(position + axis, fix.position[axis] + ahead.value[axis], scatter_);
    restart(bias + axis, 0, bias_variance_);
    restart(lag + axis, ahead.value[axis], 0);
  }
  Square jacobian = Square::Identity();
  jacobian.middleRows<2>(position) += ahead.slopes;
  jacobian.block<2, 2>(position, bias) = -Eigen::Matrix2d::Identity();
  jacobian.middleRows<2>(lag) = ahead.slopes;
  transform(jacobian);
  lockout_ = {};
  last_fused_ = time_;
}

/// When reception changes, as at a tunnel's mouth, the smaller error is part of the larger.
void DelayFilter::follow_stated_variance(double variance) {
  const double kept = std::min(1.0, variance / bias_variance_);
  x_.segment<2>(bias) *= kept;
  p_.middleRows<2>(bias) *= kept;
  p_.middleCols<2>(bias) *= kept;
  p_.diagonal().segment<2>(bias).array() += variance - kept * kept * bias_variance_;
  scatter_ = std::clamp(scatter_ * variance / bias_variance_, least_scatter,
                        std::max(variance, least_scatter));
  bias_variance_ = variance;
}

void DelayFilter::fuse(const Fix& fix) {
  follow_stated_variance(fix.variance.maxCoeff());
  const Offset ahead = lead();
  Slopes<2> slopes = -ahead.slopes;
  slopes.middleCols<2>(position).setIdentity();
  slopes.middleCols<2>(bias).setIdentity();
  const Eigen::Vector2d residual =
      fix.position - (x_.segment<2>(position) - ahead.value + x_.segment<2>(bias));
  // Since the last speed was read, the vehicle may have sped up or braked unseen.
  const double unread = std::max(0.0, speed_.age(time_) - x_[tau]);
  const Eigen::Vector2d slip =
      std::hypot(fix.time_deviation * speed_.value(), brisk_acceleration * squared(unread) / 2) *
      unit_vector(x_[yaw]);
  const Eigen::Matrix2d spread = slopes.lazyProduct(p_).lazyProduct(slopes.transpose()) +
                                 scatter_ * Eigen::Matrix2d::Identity() + slip * slip.transpose();
  const double miss = residual.dot(spread.inverse() * residual);
  const bool passes = settings_.gate == 0 || miss <= squared(settings_.gate);

  const Lockout::Verdict lockout =
      lockout_.check(to_seconds(time_), residual, fix.variance, passes, seconds_until_lost);
  if (lockout != Lockout::Verdict::none) {
    verdict_ = Verdict::recovered;
    if (lockout == Lockout::Verdict::lost) return manoeuvre_.reset();
    restart(yaw, x_[yaw], p_(yaw, yaw) + squared(0.05));
    return start_from(fix);
  }
  if (!passes) {
    verdict_ = Verdict::gated;
    return;
  }
  correct<2>(residual, slopes, spread);

  // Receivers state their whole error, and not how much of it is new in each fix. So that part is
  // steered to where the misses are as large as expected, which is 2 for two axes.
  scatter_ *= std::exp(0.1 * (std::min(miss, 16.0) / 2 - 1));
  const double gap = to_seconds(std::min(time_ - last_fused_, longest_fix_gap));
  const double drift = 2 * bias_variance_ / settings_.drift_time;
  evidence_ += squared(manoeuvre_->strength()) * gap / (drift + scatter_ * gap);
  last_fused_ = time_;
}

// ---- Lanes ----

void DelayFilter::update(Time time, const LaneSighting& lane) {
  advance_to(time);
  verdict_ = Verdict::early;
  if (!manoeuvre_) return;
  const Eigen::Vector2d arm = rotation_by(x_[yaw]) * settings_.camera;
  const Eigen::Vector2d camera = x_.segment<2>(position) + arm;
  const Eigen::Vector2d centre = camera - lane.offset * turned_left(unit_vector(x_[yaw]));
  const std::optional<LaneMap::Foot> foot = lane.map->nearest(centre, x_[yaw], lane.width / 2);
  verdict_ = foot ? Verdict::used : Verdict::off_map;
  if (!foot) return;

  // Across the lane only: the foot's place along it came from the filter, and is no news.
  Slopes<1> slopes = Slopes<1>::Zero();
  slopes.segment<2>(position) = foot->left;
  slopes[yaw] = foot->left.dot(turned_left(arm));
  const double residual = lane.offset - foot->left.dot(camera - foot->point);
  const double spread = slopes.lazyProduct(p_).dot(slopes) + squared(settings_.lane_deviation);
  // A line that was mistaken counts as if it missed by three deviations.
  using Scalar = Eigen::Matrix<double, 1, 1>;
  correct<1>(Scalar{residual}, slopes, Scalar{std::max(spread, squared(residual / 3))});
}

// ---- Results ----

Pose DelayFilter::pose() const {
  Pose pose;
  if (!last_fix_) return pose;
  pose.position = {last_fix_->position.x(), last_fix_->position.y(), last_fix_->height};
  pose.covariance[14] = last_fix_->height_variance;
  if (has_odometry()) {
    pose.velocity.x = x_[scale] * speed_.value();
    pose.turn_rate.z = yaw_rate_.value() - x_[gyro_offset];
  }
  if (manoeuvre_) {
    pose.position.x = x_[position];
    pose.position.y = x_[position + 1];
    pose.yaw = std::remainder(x_[yaw], 2 * std::numbers::pi);
    set_covariance(pose, p_.topLeftCorner<3, 3>());
  } else {
    pose.covariance[0] = last_fix_->variance.x();
    pose.covariance[7] = last_fix_->variance.y();
  }
  return pose;
}

GnssDelay DelayFilter::delay() const {
  GnssDelay result{.applied = x_[tau]};
  if (!settings_.compensate) return result;
  result.observable =
      manoeuvre_ && manoeuvre_->strength() > 0 && time_ - last_fused_ <= longest_fix_gap;
  if (evidence_ * squared(reportable_deviation) >= 1) {
    result.delay = x_[tau];
    result.deviation = std::sqrt(p_(tau, tau));
  }
  return result;
}

}  // namespace tactus::fusion
