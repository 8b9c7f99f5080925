#include "image_view.hpp"

#include <QPainter>

#include "drawing.hpp"
#include "settings.hpp"
#include "studio/look/plain.hpp"
#include "studio/look/theme.hpp"

namespace tactus::studio {
namespace {

constexpr double greatest_magnification = 64;

/// Bright in either theme: they are seen against the picture.
QColor overlay_color(std::size_t index) {
  constexpr std::array<QRgb, 4> colors{0x3ee08a, 0xffc53d, 0x4fd2ff, 0xff7ac6};
  return colors.at(index % colors.size());
}

/// Where something of that length starts in `room`: in the middle, or so as to leave no gap.
double settled(double start, double length, double room) {
  return length <= room ? (room - length) / 2 : std::clamp(start, room - length, 0.0);
}

}  // namespace

std::shared_ptr<Feed> ImageView::make_feed(const ViewSpec::Input& input) {
  if (*input.type == *type_of<Image>()) return std::make_shared<FrameFeed>(input, clock_);
  return std::make_shared<OverlayFeed>(input, clock_);
}

void ImageView::apply() {
  frame_input_.reset();
  for (std::size_t i = 0; i < spec().inputs.size() && !frame_input_; ++i) {
    if (feed<Feed>(i).carries<Image>()) frame_input_ = i;
  }
  if (!frame_input_) throw Error("has no image input");
  develop();
}

void ImageView::develop() {
  const QSize old_size = picture_.size();
  picture_ = reduced_ = {};
  frame_fault_.clear();
  if (!frame_) return;
  try {
    picture_ = to_picture(*frame_, interval_setting(spec(), "range"));
  } catch (const Error& error) {
    frame_fault_ = qt(error.what());
  }
  if (picture_.size() != old_size) go_home();
}

QRectF ImageView::fitted_area() const {
  QRectF area{{}, QSizeF{picture_.size()}.scaled(size(), Qt::KeepAspectRatio)};
  area.moveCenter(QRectF{rect()}.center());
  return area;
}

void ImageView::zoom(QPointF at, double factor, Qt::KeyboardModifiers /*modifiers*/) {
  if (picture_.isNull() || area_.isEmpty()) return;
  factor = std::min(factor, greatest_magnification * picture_.width() / area_.width());
  area_ = {at + (area_.topLeft() - at) * factor, area_.size() * factor};
  zoomed_ = area_.width() > fitted_area().width() + 0.5;
  pan({});
}

void ImageView::pan(QPointF by) {
  if (!zoomed_) area_ = fitted_area();
  area_.moveTo(settled(area_.left() + by.x(), area_.width(), width()),
               settled(area_.top() + by.y(), area_.height(), height()));
}

QString ImageView::read_out_at(QPointF at) const {
  if (picture_.isNull() || !area_.contains(at)) return {};
  const QPointF place = (at - area_.topLeft()) * picture_.width() / area_.width();
  const QPoint pixel{static_cast<int>(place.x()), static_cast<int>(place.y())};
  if (!picture_.valid(pixel)) return {};
  return QString{"%1, %2   "}.arg(pixel.x()).arg(pixel.y()) + pixel_text(*frame_, picture_, pixel);
}

void ImageView::paint(QPainter& painter) {
  if (feed<FrameFeed>(*frame_input_).exchange(frame_)) develop();
  if (!frame_fault_.isEmpty()) return draw_notice(painter, rect(), frame_fault_, theme().error);
  if (picture_.isNull()) return draw_notice(painter, rect(), waiting_text(), theme().muted);

  pan({});  // The view may have another size by now.
  paint_picture(painter);
  const QRectF visible = area_ & QRectF{rect()};
  // Tags go on the picture, unless that is too slim for them.
  QRectF room = visible.width() >= 200 && visible.height() >= 90 ? visible : QRectF{rect()};
  std::size_t overlays = 0;
  for (std::size_t i = 0; i < spec().inputs.size(); ++i) {
    if (feed<Feed>(i).carries<Image>()) continue;
    const Overlay overlay = feed<OverlayFeed>(i).nearest(frame_->time);
    painter.setClipRect(visible);
    paint_overlay(painter, overlay, overlay_color(overlays++));
    painter.setClipping(false);
    if (overlay.caption.isEmpty()) continue;
    room.setTop(draw_tag(painter, room, Qt::AlignLeft, overlay.caption, theme().text).bottom() - 3);
  }

  const QString read_out = pointer() ? read_out_at(*pointer()) : QString{};
  if (!read_out.isEmpty()) {
    draw_tag(painter, room, Qt::AlignLeft | Qt::AlignBottom, read_out, theme().text);
  }
  if (zoomed_ && (read_out.isEmpty() || room.width() > 420)) {
    draw_tag(painter, room, Qt::AlignRight | Qt::AlignBottom, "Double-click to fit", theme().muted);
  }
}

void ImageView::paint_picture(QPainter& painter) {
  const double ratio = painter.device()->devicePixelRatioF();
  const double magnification = area_.width() / picture_.width();
  painter.save();
  painter.setRenderHint(QPainter::Antialiasing, false);
  if (magnification * ratio <
      0.6) {  // QPainter's filter skips pixels here, and thin lines flicker.
    const QSize size = (area_.size() * ratio).toSize().expandedTo({1, 1});
    if (reduced_.size() != size) {
      reduced_ = picture_.scaled(size, Qt::IgnoreAspectRatio, Qt::SmoothTransformation);
    }
    painter.drawImage(QRectF{area_.topLeft(), QSizeF{size} / ratio}, reduced_);
  } else {
    // Far enough in, the pixels themselves are what one wants to see.
    painter.setRenderHint(QPainter::SmoothPixmapTransform, magnification < 3);
    const QRectF visible = area_ & QRectF{rect()};
    painter.drawImage(
        visible, picture_,
        {(visible.topLeft() - area_.topLeft()) / magnification, visible.size() / magnification});
  }
  painter.restore();
}

void ImageView::paint_overlay(QPainter& painter, const Overlay& overlay,
                              const QColor& color) const {
  const QRectF view{rect()};
  const double magnification = area_.width() / picture_.width();
  const auto corner = [&](QPointF pixel) { return area_.topLeft() + pixel * magnification; };
  const auto centre = [&](QPointF pixel) { return corner(pixel + QPointF{0.5, 0.5}); };

  std::vector<QPointF> lines;
  for (const QLineF& line : overlay.lane_lines) {
    lines.insert(lines.end(), {centre(line.p1()), centre(line.p2()), line_break});
  }
  if (overlay.lane_valid && overlay.lane_lines.size() == 2) {
    const QPolygonF lane{{lines[0], lines[1], lines[4], lines[3]}};
    painter.setPen(Qt::NoPen);
    painter.setBrush(with_alpha(color, 50));
    if (QRectF{-1e6, -1e6, 2e6, 2e6}.contains(lane.boundingRect())) painter.drawPolygon(lane);
  }
  draw_polyline(painter, view, lines, overlay.lane_valid ? color : with_alpha(color, 110), 3);

  lines.clear();
  for (const QRectF& box : overlay.boxes) {
    if (!is_finite(box.bottomRight())) continue;
    for (const QPointF point : QPolygonF{box}) lines.push_back(corner(point));
    lines.push_back(line_break);
  }
  draw_polyline(painter, view, lines, color, 2);

  std::vector<QPointF> points = overlay.points;
  std::ranges::transform(points, points.begin(), centre);
  draw_dots(painter, view, points, with_alpha(Qt::black, 150), 8);
  draw_dots(painter, view, points, color, 6);
}

}  // namespace tactus::studio
