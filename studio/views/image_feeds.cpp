#include "image_feeds.hpp"

#include "drawing.hpp"
#include "ticks.hpp"

namespace tactus::studio {
namespace {

constexpr std::size_t overlays_kept = 8;
constexpr std::size_t longest_caption = 400;

Overlay read_lanes(const TactusSample& sample) {
  const auto& lanes = head_of<Lanes>(sample);
  Overlay overlay{.lane_valid = lanes.valid};
  for (const LaneLine& side : {lanes.left, lanes.right}) {
    const QLineF line{side.x0, side.y0, side.x1, side.y1};
    if (is_finite(line.p1() + line.p2())) overlay.lane_lines.push_back(line);
  }
  if (!lanes.valid) {
    overlay.caption = "No lane";
  } else if (std::isfinite(lanes.offset)) {
    overlay.caption = fixed_text(std::abs(lanes.offset), 2) +
                      (lanes.offset < 0 ? " m right of centre" : " m left of centre");
  }
  return overlay;
}

Overlay read_caption(const TactusSample& sample) {
  const auto text = elements_of<Text>(sample);
  const auto length = static_cast<qsizetype>(std::min(text.size(), longest_caption));
  return {.caption = QString::fromUtf8(text.data(), length).simplified()};
}

Overlay read_shapes(const TactusSample& sample) {
  const auto& matrix = head_of<Matrix>(sample);
  const auto values = elements_of<Matrix>(sample);
  Overlay overlay;
  if (matrix.columns < 2) return overlay;
  const auto rows =
      std::min({std::size_t{matrix.rows}, values.size() / matrix.columns, OverlayFeed::max_shapes});
  for (std::size_t i = 0; i < rows; ++i) {
    const auto row = values.subspan(i * matrix.columns, matrix.columns);
    if (row.size() < 4) {
      overlay.points.emplace_back(row[0], row[1]);
    } else {
      overlay.boxes.emplace_back(row[0], row[1], row[2], row[3]);
    }
  }
  return overlay;
}

}  // namespace

void FrameFeed::take(const TactusSample& sample) {
  if (state_ == State::waiting) return;
  const auto bytes = elements_of<Image>(sample);
  frame_.head = head_of<Image>(sample);
  frame_.bytes.assign(bytes.begin(), bytes.end());
  frame_.time = Time{sample.timestamp};
  clock_->store(frame_.time, std::memory_order_relaxed);
  state_ = State::waiting;
  ++copies_;
}

bool FrameFeed::exchange(std::optional<Frame>& shown) {
  const auto held = lock();
  const State state = std::exchange(state_, State::taken);
  if (state == State::cleared) shown.reset();
  if (state == State::waiting) std::swap(shown ? *shown : shown.emplace(), frame_);
  return state != State::taken;
}

std::uint64_t FrameFeed::copies() const {
  const auto held = lock();
  return copies_;
}

OverlayFeed::OverlayFeed(ViewSpec::Input input, std::shared_ptr<FrameClock> clock)
    : Feed(std::move(input)), clock_(std::move(clock)) {
  if (carries<Lanes>()) read_ = read_lanes;
  if (carries<Text>()) read_ = read_caption;
  if (carries<Matrix>()) read_ = read_shapes;
}

Overlay OverlayFeed::nearest(Time time) const {
  const auto held = lock();
  return recent_.empty() ? Overlay{} : *find_nearest(time);
}

void OverlayFeed::take(const TactusSample& sample) {
  if (read_ == nullptr) return;
  recent_.emplace_front(read_(sample)).time = Time{sample.timestamp};
  if (recent_.size() <= overlays_kept) return;
  const auto oldest = std::prev(recent_.cend());
  const bool in_use = find_nearest(clock_->load(std::memory_order_relaxed)) == oldest;
  recent_.erase(in_use ? std::prev(oldest) : oldest);
}

OverlayFeed::Overlays::const_iterator OverlayFeed::find_nearest(Time time) const {
  return std::ranges::min_element(recent_, {}, [time](const Overlay& overlay) {
    return std::abs(seconds_between(overlay.time, time));
  });
}

}  // namespace tactus::studio
