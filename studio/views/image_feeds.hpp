#pragma once

#include <QLineF>
#include <QRectF>
#include <atomic>
#include <deque>

#include "feed.hpp"
#include "pixels.hpp"

namespace tactus::studio {

/// The time of the frame that was copied last. Relaxed: it only says which overlay to keep longer.
using FrameClock = std::atomic<Time>;

/// Copies a frame only when the one before has been taken to be shown.
class FrameFeed : public Feed {
public:
  FrameFeed(ViewSpec::Input input, std::shared_ptr<FrameClock> clock)
      : Feed(std::move(input)), clock_(std::move(clock)) {}

  /// Brings `shown` up to date, and says whether that changed it. Its buffer is used again.
  bool exchange(std::optional<Frame>& shown);
  std::uint64_t copies() const;

private:
  enum class State { taken, waiting, cleared };

  void take(const TactusSample& sample) override;
  void clear() override { state_ = State::cleared; }

  std::shared_ptr<FrameClock> clock_;
  Frame frame_;
  State state_ = State::cleared;
  std::uint64_t copies_ = 0;
};

/// In the image's pixels, of which the first has its centre at 0, 0.
struct Overlay {
  Time time{};
  std::vector<QLineF> lane_lines{};  ///< From the near end to the far one.
  bool lane_valid = false;
  std::vector<QRectF> boxes{};
  std::vector<QPointF> points{};
  QString caption{};
};

/// Keeps the last few overlays, since the frame on show is not always the newest.
class OverlayFeed : public Feed {
public:
  static constexpr std::size_t max_shapes = 5000;

  OverlayFeed(ViewSpec::Input input, std::shared_ptr<FrameClock> clock);

  Overlay nearest(Time time) const;

private:
  using Overlays = std::deque<Overlay>;

  void take(const TactusSample& sample) override;
  void clear() override { recent_.clear(); }
  Overlays::const_iterator find_nearest(Time time) const;

  std::shared_ptr<FrameClock> clock_;
  Overlay (*read_)(const TactusSample&) = nullptr;
  Overlays recent_;  ///< The newest first.
};

}  // namespace tactus::studio
