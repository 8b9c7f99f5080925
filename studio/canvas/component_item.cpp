#include "studio/canvas/component_item.hpp"

#include <QPainter>
#include <QStyleOptionGraphicsItem>

#include "studio/look/plain.hpp"
#include "studio/look/theme.hpp"
#include "studio/model/geometry.hpp"

namespace tactus::studio {
namespace {

constexpr double host_tag_height = 15;
constexpr double corner_radius = 6;
constexpr double port_radius = 4.5;
constexpr double state_height = 20;
constexpr double state_overhang = 30;

QStaticText short_label(const std::string& text, const QFont& font) {
  QStaticText label{QFontMetricsF{font}.elidedText(qt(text.substr(0, 400)).simplified(),
                                                   Qt::ElideMiddle, geometry::longest_label + 1)};
  label.setTextFormat(Qt::PlainText);
  label.prepare({}, font);
  return label;
}

}  // namespace

QColor color_of(std::string_view word) {
  static const std::map<std::string_view, std::size_t> chosen{
      {"core", 7},   {"sim", 1},      {"fusion", 0}, {"gnss", 2},  {"display", 4},
      {"record", 3}, {"io", 5},       {"any", 7},    {"", 7},      {"float64", 5},
      {"pose", 0},   {"gnss_fix", 2}, {"imu", 1},    {"speed", 6}, {"image", 4}};
  if (const auto found = chosen.find(word); found != chosen.end())
    return theme().series.at(found->second);
  std::size_t sum = 0;
  for (const unsigned char letter : word) sum = sum * 31 + letter;
  return theme().series.at(sum % 7);
}

ComponentItem::ComponentItem(std::function<void(ComponentItem&)> moved) : moved_(std::move(moved)) {
  setFlags(ItemIsMovable | ItemIsSelectable | ItemSendsGeometryChanges);
}

void ComponentItem::show(const ComponentInfo& info, const std::vector<const Fault*>& faults) {
  prepareGeometryChange();
  name_ = info.name;
  kind_ = info.kind;
  package_ = kind_ == ComponentInfo::Kind::plain ? info.type.substr(0, info.type.find('.')) : "";
  enabled_ = info.enabled;
  size_ = geometry::size_of(info);
  title_ = short_label(info.name, geometry::name_font());
  subtitle_ = short_label(info.type, geometry::small_font());
  host_ = short_label(info.host, geometry::small_font());
  note_ = qt(info.note.substr(0, 4000));
  tip_ = qt(info.name + " (" + info.type + ")\n" + info.help).trimmed();
  fault_.reset();
  for (const Fault* fault : faults) {
    fault_ = std::max(fault_.value_or(engine::Severity::info), fault->diagnostic.severity);
    tip_ += '\n' + qt(fault->diagnostic.message);
  }
  ports_.clear();
  add_ports(info.inputs, true);
  add_ports(info.outputs, false);
  update();
}

void ComponentItem::add_ports(const std::vector<PortInfo>& ports, bool are_inputs) {
  for (std::size_t i = 0; i < ports.size(); ++i) {
    const PortInfo& port = ports[i];
    ports_.push_back(
        {{{name_, port.name}, are_inputs},
         {are_inputs ? 0 : size_.width(), geometry::port_y(i)},
         short_label(port.name, geometry::port_font()),
         short_label(port.type_text, geometry::small_font()),
         qt(port.name + ": " + (port.missing ? "there is no such port" : port.type_text) + '\n' +
            port.help)
             .trimmed(),
         port.type ? port.type->name() : "",
         port.missing,
         !port.exported_as.empty()});
    if (ports_.back().exported)
      ports_.back().tip += QObject::tr("\nA port of this diagram: %1").arg(qt(port.exported_as));
  }
}

void ComponentItem::show_reading(const std::optional<ComponentReading>& reading,
                                 const Readings& run) {
  using engine::NodeState;
  Mood mood = Mood::none;
  QStringList parts;
  why_.clear();
  if (reading && kind_ != ComponentInfo::Kind::note) {
    const NodeState state = reading->state;
    const bool broke = state == NodeState::stuck || state == NodeState::failed ||
                       (reading->errors != 0 && state != NodeState::waiting &&
                        state != NodeState::running && state != NodeState::finished);
    const bool starved =
        reading->has_inputs && reading->calls == 0 && state != NodeState::disabled && !run.paused();
    mood = broke                                                        ? Mood::failed
           : starved || reading->errors + reading->deadline_misses != 0 ? Mood::troubled
           : run.ended() || run.paused() || has_ended(state)            ? Mood::idle
                                                                        : Mood::working;
    why_ = qt(reading->why);
    if (reading->load && !starved && !run.paused() && !has_ended(state))
      parts << QObject::tr("%1 % load").arg(100 * *reading->load, 0, 'f', 1);
    if (reading->deadline_misses != 0)
      parts << QObject::tr("%1 late").arg(reading->deadline_misses);
    if (reading->errors != 0 && !broke) parts << QObject::tr("errors: %1").arg(reading->errors);
    if (broke || starved || state == NodeState::held) parts << why_;
  }
  const QString line = parts.join(" · ").simplified();
  if (std::exchange(mood_, mood) != mood || line != state_line_) update();
  state_line_ = line;
}

void ComponentItem::light_ports(const PortTest& fits) {
  for (Port& port : ports_)
    port.light = !fits ? Light::normal : fits(port.ref) ? Light::lit : Light::dim;
  update();
}

const ComponentItem::Port* ComponentItem::find(const PortRef& port) const {
  const auto found = std::ranges::find_if(ports_, [&](const Port& own) {
    return own.ref.is_input == port.is_input && own.ref.end.port == port.end.port;
  });
  return found != ports_.end() ? &*found : nullptr;
}

bool ComponentItem::is_lit(const PortRef& port) const {
  return find(port) != nullptr && find(port)->light == Light::lit;
}

QPointF ComponentItem::port_position(const PortRef& port) const {
  const Port* found = find(port);
  return pos() + (found != nullptr ? found->centre : QPointF{});
}

std::optional<PortRef> ComponentItem::port_at(QPointF point, double reach, bool whole_row) const {
  for (const Port& port : ports_) {
    const QPointF off = point - pos() - port.centre;
    const double inward = port.ref.is_input ? off.x() : -off.x();
    if (std::abs(off.y()) <= geometry::row / 2 && inward >= -reach &&
        inward <= (whole_row ? size_.width() / 2 : reach))
      return port.ref;
  }
  return std::nullopt;
}

QString ComponentItem::tip_at(QPointF point) const {
  if (const auto port = port_at(point, geometry::padding, true)) return find(*port)->tip;
  return why_.isEmpty() ? tip_ : tip_ + "\n\n" + qt(name_) + ' ' + why_;
}

QRectF ComponentItem::boundingRect() const {
  return QRectF{{}, size_}.adjusted(-state_overhang, host().isEmpty() ? -6 : -host_tag_height - 2,
                                    state_overhang, state_height);
}

QPainterPath ComponentItem::shape() const {
  QPainterPath path;
  path.addRect({{}, size_});
  return path;
}

QVariant ComponentItem::itemChange(GraphicsItemChange change, const QVariant& value) {
  if (change == ItemPositionChange && snapping_)
    return QPointF{geometry::snapped(value.toPointF().x()),
                   geometry::snapped(value.toPointF().y())};
  if (change == ItemPositionHasChanged) moved_(*this);
  return value;
}

void ComponentItem::paint(QPainter* painter, const QStyleOptionGraphicsItem* /*option*/,
                          QWidget* /*widget*/) {
  const double zoom =
      QStyleOptionGraphicsItem::levelOfDetailFromTransform(painter->worldTransform());
  if (zoom < 0.3) {  // From afar, there are many to paint and nothing to read.
    const QColor color = isSelected() ? theme().accent
                         : fault_ == engine::Severity::error || mood_ == Mood::failed
                             ? theme().error
                             : with_alpha(color_of(package_), 130);
    painter->setRenderHint(QPainter::Antialiasing, false);
    return painter->fillRect(QRectF{{}, size_}, color);
  }
  painter->setOpacity(enabled_ ? 1 : 0.45);
  if (!host().isEmpty()) paint_host(*painter);
  paint_card(*painter);
  paint_ports(*painter);
  paint_texts(*painter);
}

/// A tab on the card's upper edge, in a colour that is the same for all on that host.
void ComponentItem::paint_host(QPainter& painter) const {
  const QSizeF text = host_.size();
  const double width = std::min(text.width() + 12, size_.width() - 2 * corner_radius);
  const QRectF tab{corner_radius, -host_tag_height, width, host_tag_height + corner_radius};
  painter.setPen(Qt::NoPen);
  painter.setBrush(with_alpha(color_of(host().toStdString()), theme().dark ? 110 : 70));
  painter.drawRoundedRect(tab, 4, 4);
  painter.save();
  painter.setClipRect(tab, Qt::IntersectClip);
  painter.setFont(geometry::small_font());
  painter.setPen(theme().text);
  painter.drawStaticText(tab.topLeft() + QPointF{6, (host_tag_height - text.height()) / 2}, host_);
  painter.restore();
}

void ComponentItem::paint_card(QPainter& painter) const {
  const Theme& colors = theme();
  const QRectF rect{{}, size_};
  const bool bad = fault_ == engine::Severity::error || mood_ == Mood::failed;
  const bool is_note = kind_ == ComponentInfo::Kind::note;
  const QColor edge = isSelected() ? colors.accent
                      : bad        ? colors.error
                      : fault_     ? colors.warning
                      : is_note    ? with_alpha(colors.warning, 110)
                                   : colors.border;
  const QPen pen{edge,
                 isSelected()    ? 2.0
                 : bad || fault_ ? 1.5
                                 : 1.0,
                 kind_ == ComponentInfo::Kind::placeholder ? Qt::DashLine : Qt::SolidLine};
  painter.setPen(pen);
  painter.setBrush(colors.card);
  if (kind_ == ComponentInfo::Kind::sub_diagram)
    painter.drawRoundedRect(rect.translated(4, -4), corner_radius, corner_radius);
  painter.drawRoundedRect(rect, corner_radius, corner_radius);

  const double height = is_note || ports_.empty() ? size_.height() : geometry::header - 2;
  QPainterPath top;
  top.setFillRule(Qt::WindingFill);
  top.addRoundedRect({0.5, 0.5, size_.width() - 1, height - 1}, corner_radius, corner_radius);
  if (height < size_.height()) top.addRect({0.5, height / 2, size_.width() - 1, height / 2});
  painter.fillPath(
      top, with_alpha(is_note ? colors.warning : color_of(package_), colors.dark ? 52 : 32));

  if (mood_ == Mood::none) return;
  const std::array moods{colors.muted, colors.muted, colors.good, colors.warning, colors.error};
  painter.setPen(Qt::NoPen);
  painter.setBrush(moods.at(static_cast<std::size_t>(mood_)));
  painter.drawEllipse(QPointF{size_.width() - geometry::padding, 13}, 3.5, 3.5);
}

void ComponentItem::paint_ports(QPainter& painter) const {
  for (const Port& port : ports_) {
    const QColor color = port.missing ? theme().error : color_of(port.carried);
    if (port.exported) {  // An arrow from or to the outside.
      const QPointF tip = port.centre + QPointF{port.ref.is_input ? -7.0 : 25.0, 0};
      painter.setPen({theme().accent, 1.6});
      painter.drawLine(tip - QPointF{18, 0}, tip);
      painter.drawPolyline(QPolygonF{{tip + QPointF{-5, -4}, tip, tip + QPointF{-5, 4}}});
    }
    if (port.light == Light::lit) {
      painter.setPen(Qt::NoPen);
      painter.setBrush(with_alpha(theme().good, 110));
      painter.drawEllipse(port.centre, 2.1 * port_radius, 2.1 * port_radius);
    }
    painter.setPen({theme().card, 1.5});
    painter.setBrush(port.light == Light::dim ? theme().border : color);
    painter.drawEllipse(port.centre, port_radius, port_radius);
  }
}

void ComponentItem::paint_texts(QPainter& painter) const {
  using namespace geometry;
  const Theme& colors = theme();
  painter.setPen(colors.text);
  if (kind_ == ComponentInfo::Kind::note) {
    painter.setFont(port_font());
    painter.setPen(note_.isEmpty() ? colors.muted : colors.text);
    return painter.drawText(QRectF{{}, size_}.adjusted(padding, padding, -padding, 0),
                            Qt::TextWordWrap,
                            note_.isEmpty() ? QObject::tr("Double-click to write") : note_);
  }
  painter.setFont(name_font());
  painter.drawStaticText(QPointF{padding, 5}, title_);

  painter.setFont(port_font());
  for (const Port& port : ports_) {
    const QSizeF size = port.name.size();
    painter.setPen(port.missing               ? colors.error
                   : port.light == Light::dim ? colors.muted
                                              : colors.text);
    painter.drawStaticText(
        port.centre + QPointF{port.ref.is_input ? padding : -padding - size.width(),
                              -size.height() / 2 - 0.5},
        port.name);
  }
  painter.setFont(small_font());
  painter.setPen(colors.muted);
  painter.drawStaticText(QPointF{padding, 22}, subtitle_);
  for (const Port& port : ports_) {
    const double start = padding + port.name.size().width() + word_gap;
    const QSizeF size = port.type.size();
    painter.drawStaticText(port.centre + QPointF{port.ref.is_input ? start : -start - size.width(),
                                                 -size.height() / 2 + 0.5},
                           port.type);
  }

  if (state_line_.isEmpty()) return;
  const QRectF line{-state_overhang, size_.height() + 2, size_.width() + 2 * state_overhang,
                    state_height - 4};
  painter.setPen(mood_ == Mood::failed     ? colors.error
                 : mood_ == Mood::troubled ? colors.warning
                                           : colors.muted);
  painter.drawText(
      line, Qt::AlignCenter,
      QFontMetricsF{small_font()}.elidedText(state_line_, Qt::ElideRight, line.width()));
}

}  // namespace tactus::studio
