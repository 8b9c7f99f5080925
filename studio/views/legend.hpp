#pragma once

#include <QRectF>
#include <QString>
#include <optional>
#include <vector>

class QFontMetricsF;
class QPainter;

namespace tactus::studio {

/// A strip of coloured names above a view, each of which can be switched off.
class Legend {
public:
  struct Entry {
    QString label;
    bool dots = false;
    bool hidden = false;
    QRectF box{};  ///< As last laid out; empty if there was no room for it.
  };

  /// An entry whose label was hidden stays so.
  void set_entries(std::vector<Entry> entries);
  const std::vector<Entry>& entries() const { return entries_; }
  bool shows(std::size_t index) const { return !entries_.at(index).hidden; }
  void toggle(std::size_t index) { entries_.at(index).hidden ^= true; }
  std::optional<std::size_t> entry_at(QPointF point) const;

  /// Fills `room` from its top, shortening labels if need be. Returns the height that it takes.
  double lay_out(const QFontMetricsF& metrics, const QRectF& room);
  void paint(QPainter& painter) const;

private:
  bool place(const QFontMetricsF& metrics, const QRectF& room, double widest_label);

  std::vector<Entry> entries_;
};

}  // namespace tactus::studio
