#pragma once

#include <QPointF>
#include <vector>

namespace tactus::studio {

/// The whole way that something has come, in bounded memory. When it is full it drops the points
/// that matter least to its shape, so corners, outliers and both ends stay.
class Track {
public:
  static constexpr std::size_t capacity = 32768;

  /// A point that is not finite breaks the line.
  void add(QPointF point);
  void clear() { points_.clear(); }
  const std::vector<QPointF>& points() const { return points_; }

private:
  void thin();

  std::vector<QPointF> points_;
};

}  // namespace tactus::studio
