#pragma once

#include "painted_view.hpp"
#include "value_feed.hpp"

class QScrollBar;

namespace tactus::studio {

/// `display.table`.
class TableView : public PaintedView {
public:
  struct Row {
    QString name;
    QString value;
    QString unit;
    int decimals;
  };

  TableView();

  QSize sizeHint() const override { return {300, 220}; }

  /// Empty before any data.
  std::vector<Row> rows() const;

protected:
  void resizeEvent(QResizeEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;

private:
  std::shared_ptr<Feed> make_feed(const ViewSpec::Input& input) override;
  void apply() override;
  void paint(QPainter& painter) override;

  int row_height() const;
  void fit_scroll_bar();

  std::vector<Row> blank_rows_;
  QScrollBar* scroll_bar_;
};

}  // namespace tactus::studio
