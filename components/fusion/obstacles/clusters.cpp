#include "clusters.hpp"

#include <algorithm>
#include <numbers>

#include "box.hpp"

namespace tactus::fusion {
namespace {

constexpr double one_degree = std::numbers::pi / 180;

using Cluster = std::vector<Eigen::Vector2d>;

bool is_wide(double step) { return step > 5 * one_degree; }

bool are_joined(const Eigen::Vector2d& a, const Eigen::Vector2d& b, double step, double gap) {
  if (is_wide(step)) {
    const bool neighbours =
        a.normalized().dot(b.normalized()) > std::cos(std::min(1.5 * step, 3.0));
    return neighbours && std::abs(a.norm() - b.norm()) <= gap;
  }
  // Returns lie this far apart on a wall that the beams graze at 10 degrees.
  const double spacing = std::min(a.norm(), b.norm()) * step / std::sin(10 * one_degree);
  return (a - b).norm() <= gap + std::min(spacing, 2.5);
}

/// The box whose edges the points lie closest to. The smallest box would not do: around the two
/// sides of a car that a scanner sees, the one along the diagonal is as small as the true one.
Box fit_box(const Cluster& points) {
  Box best;
  double least = HUGE_VAL;
  for (int degrees = 0; degrees < 90; degrees += 2) {
    const Eigen::Matrix2d back = rotation_by(-degrees * one_degree);
    Eigen::Vector2d low = back * points[0];
    Eigen::Vector2d high = low;
    for (const Eigen::Vector2d& point : points) {
      low = low.cwiseMin(back * point);
      high = high.cwiseMax(back * point);
    }
    double cost = 0.01 * (high - low).prod();  // Decides among the boxes of two or three points.
    for (const Eigen::Vector2d& point : points) {
      cost += (back * point - low).cwiseMin(high - back * point).minCoeff();
    }
    if (cost >= least) continue;
    least = cost;
    best = {back.transpose() * (low + high) / 2, (high - low) / 2, degrees * one_degree};
  }
  return best;
}

Object object_of(const Cluster& points, double step, double range_deviation) {
  const auto range_of = [](const Eigen::Vector2d& point) { return point.norm(); };
  const Eigen::Vector2d nearest = std::ranges::min(points, {}, range_of);
  Object object{.position = {nearest.x(), nearest.y()}};
  if (!is_wide(step) && points.size() > 1) {
    const Box box = fit_box(points);
    object.position = {box.centre.x(), box.centre.y()};
    object.size = {2 * box.half.x(), 2 * box.half.y()};
    object.yaw = box.yaw;
  }
  const Eigen::Vector2d along = range_deviation * nearest.normalized();
  const Eigen::Vector2d across = turned_left(nearest) * step / 2;
  const Eigen::Matrix2d spread = along * along.transpose() + across * across.transpose();
  object.covariance[0] = spread(0, 0);
  object.covariance[1] = object.covariance[4] = spread(0, 1);
  object.covariance[5] = spread(1, 1);
  return object;
}

}  // namespace

bool has_angles(const LaserScan& scan) {
  return std::abs(scan.angle_min) <= 100 && std::abs(scan.angle_step) <= 7;
}

std::vector<Object> find_objects(const LaserScan& scan, std::span<const Beam> beams,
                                 const ClusterSettings& settings) {
  const double step = std::abs(scan.angle_step);
  std::vector<Cluster> clusters;
  for (std::size_t i = 0; i < beams.size(); ++i) {
    const double range = beams[i].range;
    // Many scanners give their greatest range for no return.
    if (!(range > 0 && range < 1e4) || range < scan.range_min || range >= scan.range_max) continue;
    const Eigen::Vector2d point =
        range * unit_vector(scan.angle_min + static_cast<double>(i) * scan.angle_step);
    if (clusters.empty() || !are_joined(clusters.back().back(), point, step, settings.gap)) {
      clusters.emplace_back();
    }
    clusters.back().push_back(point);
  }
  // An object may lie across the seam of a scan that goes all the way round.
  if (clusters.size() > 1 &&
      are_joined(clusters.back().back(), clusters[0][0], step, settings.gap)) {
    clusters[0].insert(clusters[0].begin(), clusters.back().begin(), clusters.back().end());
    clusters.pop_back();
  }

  std::vector<Object> objects;
  for (const Cluster& cluster : clusters) {
    if (cluster.size() < settings.min_beams && !is_wide(step)) continue;
    objects.push_back(object_of(cluster, step, settings.range_deviation));
  }
  return objects;
}

}  // namespace tactus::fusion
