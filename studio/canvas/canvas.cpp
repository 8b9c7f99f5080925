#include "studio/canvas/canvas.hpp"

#include <QApplication>
#include <QClipboard>
#include <QImage>
#include <QKeyEvent>
#include <QLineEdit>
#include <QMimeData>
#include <QSaveFile>
#include <QSvgGenerator>
#include <QToolTip>

#include "studio/canvas/routing.hpp"
#include "studio/look/plain.hpp"
#include "studio/look/theme.hpp"
#include "studio/model/geometry.hpp"
#include "studio/panels/palette.hpp"

namespace tactus::studio {
namespace {

constexpr const char* folder_mime_type = "application/x-tactus-folder";
constexpr double least_zoom = 0.01;
constexpr double most_zoom = 4;

/// Goes away with the focus or on Escape, and leaves the name as it was.
class NameBox final : public QLineEdit {
public:
  using QLineEdit::QLineEdit;

private:
  void focusOutEvent(QFocusEvent* /*event*/) override { deleteLater(); }
  void keyPressEvent(QKeyEvent* event) override {
    if (event->key() == Qt::Key_Escape) parentWidget()->setFocus();
    QLineEdit::keyPressEvent(event);
    event->accept();
  }
};

}  // namespace

Canvas::Canvas(Editor& editor) : editor_(editor), scene_(editor) {
  setScene(&scene_);
  setRenderHints(QPainter::Antialiasing | QPainter::TextAntialiasing);
  setDragMode(RubberBandDrag);
  setViewportUpdateMode(BoundingRectViewportUpdate);
  setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  setVerticalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  setResizeAnchor(AnchorViewCenter);
  setAcceptDrops(true);
  setMouseTracking(true);
  connect(&editor.history(), &QUndoStack::indexChanged, this, [this] {
    fitting_ = false;
    cancel_pull();
    if (QGraphicsItem* dragged = scene_.mouseGrabberItem()) dragged->ungrabMouse();
  });
}

Canvas::~Canvas() {
  editor_.history().disconnect(this);
  setScene(nullptr);
}

void Canvas::fit() {
  fitting_ = true;
  const QRectF all = scene_.itemsBoundingRect();
  const double scale = all.isEmpty() ? 1
                                     : std::min((viewport()->width() - 8) / all.width(),
                                                (viewport()->height() - 16) / all.height());
  const double chosen = std::clamp(scale, least_zoom, 1.0);
  setTransform(QTransform::fromScale(chosen, chosen));
  centerOn(all.center());
}

void Canvas::resizeEvent(QResizeEvent* event) {
  QGraphicsView::resizeEvent(event);
  if (fitting_) fit();
}

void Canvas::zoom_by(double factor) {
  fitting_ = false;
  const double chosen = std::clamp(zoom() * factor, least_zoom, most_zoom);
  setTransform(QTransform::fromScale(chosen, chosen));
}

void Canvas::go_to(const std::string& place) {
  const QGraphicsItem* item = scene_.item(place);
  if (item == nullptr) return;
  scene_.select({place});
  if (zoom() < 0.5) zoom_by(1 / zoom());
  if (!viewport()->rect().contains(mapFromScene(item->sceneBoundingRect()).boundingRect()))
    centerOn(item);
}

Position Canvas::free_spot() const {
  const QPoint pointer = viewport()->mapFromGlobal(QCursor::pos());
  QPointF spot = mapToScene(viewport()->rect().contains(pointer)
                                ? pointer
                                : viewport()->rect().center() - QPoint{60, 40});
  const auto is_card = [](const QGraphicsItem* item) {
    return item->type() == ComponentItem::Type;
  };
  for (int tries = 0;
       tries < 50 && std::ranges::any_of(scene_.items(QRectF{spot, QSizeF{200, 90}}), is_card);
       ++tries)
    spot += QPointF{0, 30};
  return {spot.x(), spot.y()};
}

void Canvas::add(const std::string& type, Position at) {
  scene_.select({add_component(editor_, type, at)});
  setFocus();
}

void Canvas::ask_for_component(const QString& typed) {
  auto* box = new Palette{editor_.registry(), this};
  const Position at = free_spot();
  connect(box, &Palette::chosen, this, [this, at](const std::string& type) { add(type, at); });
  box->pop_up(viewport()->mapToGlobal(mapFromScene(at.x, at.y)), typed);
}

void Canvas::rename_selected() {
  const Names names = scene_.selected_components();
  if (names.size() != 1) return;
  const std::string name = *names.begin();
  const QRect card = mapFromScene(scene_.component(name)->card()).boundingRect();
  auto* box = new NameBox{qt(name), this};
  box->setGeometry({card.topLeft(), QSize{std::max(card.width(), 140), box->sizeHint().height()}});
  connect(box, &QLineEdit::returnPressed, this, [this, box, name] {
    const std::string new_name = box->text().trimmed().toStdString();
    if (!rename_component(editor_, name, new_name)) return;
    scene_.select({new_name});
    setFocus();
  });
  box->show();
  box->selectAll();
  box->setFocus();
}

void Canvas::copy() const {
  if (scene_.selected_components().empty()) return;
  try {
    auto mime = std::make_unique<QMimeData>();
    mime->setText(qt(copy_components(editor_, scene_.selected_components())));
    mime->setData(folder_mime_type, editor_.document().file().parent_path().c_str());
    QApplication::clipboard()->setMimeData(mime.release());
  } catch (const engine::EditError& error) {
    Q_EMIT editor_.refused(qt(error.what()));
  }
}

void Canvas::paste() {
  const QMimeData* mime = QApplication::clipboard()->mimeData();
  if (mime == nullptr) return;
  const std::filesystem::path folder = mime->hasFormat(folder_mime_type)
                                           ? mime->data(folder_mime_type).toStdString()
                                           : editor_.document().file().parent_path().string();
  scene_.select(paste_components(editor_, mime->text().toStdString(), folder, free_spot()));
}

void Canvas::duplicate() {
  const Names names = scene_.selected_components();
  if (names.empty()) return;
  QRectF all;
  for (const std::string& name : names) all |= scene_.component(name)->card();
  try {
    scene_.select(paste_components(editor_, copy_components(editor_, names),
                                   editor_.document().file().parent_path(),
                                   {all.left(), all.bottom() + 30}));
  } catch (const engine::EditError& error) {
    Q_EMIT editor_.refused(qt(error.what()));
  }
}

bool Canvas::export_to(const QString& file) {
  const Names selected = scene_.selected_places();
  scene_.select({});
  const QRectF all = scene_.itemsBoundingRect().adjusted(-10, -10, 10, 10);
  const auto draw = [&](QPaintDevice& device, QSizeF size) {
    QPainter painter{&device};
    painter.setRenderHints(renderHints());
    painter.fillRect(QRectF{{}, size}, theme().canvas);
    scene_.render(&painter, QRectF{{}, size}, all);
  };
  QSaveFile out{file};
  bool written = out.open(QIODevice::WriteOnly);
  if (written && file.endsWith(".svg", Qt::CaseInsensitive)) {
    QSvgGenerator svg;
    svg.setOutputDevice(&out);
    svg.setResolution(96);
    svg.setSize(all.size().toSize());
    svg.setViewBox(QRectF{{}, all.size()});
    draw(svg, all.size());
  } else if (written) {
    constexpr double most_pixels = 8192;
    QImage image{(all.size() * std::min(2.0, most_pixels / std::max(all.width(), all.height())))
                     .toSize()
                     .expandedTo({1, 1}),
                 QImage::Format_RGB32};
    draw(image, image.size());
    written = image.save(&out, "PNG");
  }
  scene_.select(selected);
  return written && out.commit();
}

void Canvas::nudge(QPointF by) {
  Positions positions;
  for (const std::string& name : scene_.selected_components()) {
    const Position at = editor_.positions().at(name);
    positions[name] = {at.x + by.x(), at.y + by.y()};
  }
  if (positions.empty()) return pan_by(-(by * 5).toPoint());
  move_components(editor_, positions, tr("Move"));
}

void Canvas::keyPressEvent(QKeyEvent* event) {
  constexpr double step = geometry::grid;
  const bool bare =
      (event->modifiers() & (Qt::ControlModifier | Qt::AltModifier | Qt::MetaModifier)) == 0;
  switch (event->key()) {
    case Qt::Key_Left: return nudge({-step, 0});
    case Qt::Key_Right: return nudge({step, 0});
    case Qt::Key_Up: return nudge({0, -step});
    case Qt::Key_Down: return nudge({0, step});
    case Qt::Key_Escape: return pull_ ? cancel_pull() : scene_.select({});
    case Qt::Key_Space: space_held_ = true; return viewport()->setCursor(Qt::OpenHandCursor);
    default: break;
  }
  if (bare && event->text().size() == 1 && event->text()[0].isLetter())
    return ask_for_component(event->text());
  event->ignore();
}

void Canvas::keyReleaseEvent(QKeyEvent* event) {
  if (event->key() != Qt::Key_Space || event->isAutoRepeat()) return;
  space_held_ = false;
  viewport()->unsetCursor();
}

void Canvas::focusOutEvent(QFocusEvent* event) {
  space_held_ = false;
  QGraphicsView::focusOutEvent(event);
}

void Canvas::dragEnterEvent(QDragEnterEvent* event) { dragMoveEvent(event); }

void Canvas::dragMoveEvent(QDragMoveEvent* event) {
  event->setDropAction(Qt::CopyAction);
  event->setAccepted(event->mimeData()->hasFormat(component_mime_type) ||
                     event->mimeData()->hasUrls());
}

void Canvas::dropEvent(QDropEvent* event) {
  const QPointF point = mapToScene(event->position().toPoint()) - QPointF{50, geometry::header / 2};
  Position at{point.x(), point.y()};
  event->setDropAction(Qt::CopyAction);
  event->accept();
  if (event->mimeData()->hasFormat(component_mime_type))
    return add(event->mimeData()->data(component_mime_type).toStdString(), at);
  Names added;
  for (const QUrl& url : event->mimeData()->urls()) {
    if (const ComponentItem* item =
            scene_.component(add_file(editor_, url.toLocalFile().toStdString(), at))) {
      added.insert(item->name());
      at.y = item->card().bottom() + 30;
    }
  }
  scene_.select(added);
  setFocus();
}

bool Canvas::viewportEvent(QEvent* event) {
  if (event->type() != QEvent::ToolTip) return QGraphicsView::viewportEvent(event);
  const auto* help = static_cast<QHelpEvent*>(event);
  QGraphicsItem* item = itemAt(help->pos());
  QString tip;
  if (const auto* component = qgraphicsitem_cast<ComponentItem*>(item))
    tip = component->tip_at(mapToScene(help->pos()));
  if (const auto* wire = qgraphicsitem_cast<WireItem*>(item)) tip = wire->tip();
  QToolTip::showText(help->globalPos(), plain_tip(tip), this);
  return true;
}

void Canvas::drawBackground(QPainter* painter, const QRectF& rect) {
  painter->fillRect(rect.adjusted(-2 / zoom(), -2 / zoom(), 2 / zoom(), 2 / zoom()),
                    theme().canvas);
  double step = 2 * geometry::grid;
  while (step * zoom() < 16) step *= 2;
  QPolygonF dots;
  for (auto row = std::llround(std::floor(rect.top() / step));
       static_cast<double>(row) * step <= rect.bottom() + step; ++row) {
    for (auto column = std::llround(std::floor(rect.left() / step));
         static_cast<double>(column) * step <= rect.right() + step; ++column)
      dots << QPointF{static_cast<double>(column), static_cast<double>(row)} * step;
  }
  painter->save();
  painter->setRenderHint(QPainter::Antialiasing, false);
  painter->setPen({theme().border, 0});
  painter->drawPoints(dots);
  painter->restore();
}

void Canvas::drawForeground(QPainter* painter, const QRectF& /*rect*/) {
  if (pull_) {
    const QPointF anchor =
        scene_.component(pull_->anchor.end.component)->port_position(pull_->anchor);
    painter->setRenderHint(QPainter::Antialiasing);
    painter->strokePath(pull_->anchor.is_input ? curve_between(pull_->pointer, anchor)
                                               : curve_between(anchor, pull_->pointer),
                        {theme().accent, 2});
  }
  if (!editor_.picture().components().empty()) return;
  painter->save();
  painter->resetTransform();
  painter->setPen(theme().muted);
  painter->drawText(
      viewport()->rect(), Qt::AlignCenter,
      editor_.document().written().complete
          ? tr("Drag a component here, or type its name.\nDrop a recording to play it.")
          : tr("This file cannot be read as a diagram.\nClick the problem below to mend its "
               "text."));
  painter->restore();
}

}  // namespace tactus::studio
