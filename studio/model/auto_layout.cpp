#include "studio/model/auto_layout.hpp"

#include <numeric>
#include <ranges>

#include "engine/diagram/digraph.hpp"
#include "studio/model/geometry.hpp"

namespace tactus::studio {
namespace {

constexpr double column_gap = 70;  // Room for a wire's rate.
constexpr double row_gap = 30;     // And for a line on a component's state.

class Layout {
public:
  explicit Layout(const Picture& picture)
      : picture_(picture), forward_(picture.components().size()), either_way_(forward_.size()) {
    for (const ComponentInfo& component : picture.components())
      boxes_.push_back({geometry::size_of(component)});
    for (const WireInfo& wire : picture.wires()) {
      const std::size_t from = index_of(wire.from);
      const std::size_t to = index_of(wire.to);
      forward_[from].push_back(to);
      either_way_[from].push_back(to);
      either_way_[to].push_back(from);
    }
  }

  Positions run() {
    assign_columns();
    Positions positions;
    std::vector<bool> seen(boxes_.size());
    double top = 0;
    for (std::size_t first = 0; first < boxes_.size(); ++first) {
      std::vector<std::size_t> part = engine::explore(either_way_, first, seen);
      std::ranges::sort(part);
      if (!part.empty()) top = place(part, top, positions) + row_gap;
    }
    return positions;
  }

private:
  /// A wire, seen from one end: it is level if this box lies `offset` below the other.
  struct Pull {
    std::size_t other;
    double offset;
  };
  struct Box {
    QSizeF size;
    std::size_t column = 0;
    double y = 0;
    std::vector<Pull> before{};
    std::vector<Pull> after{};
  };
  using Column = std::vector<std::size_t>;

  std::size_t index_of(const Endpoint& port) const {
    return picture_.component(port.component) - picture_.components().data();
  }

  /// Wires that lead back in depth-first order are feedback, and have no say.
  void assign_columns() {
    std::vector<std::size_t> all(boxes_.size());
    std::iota(all.begin(), all.end(), 0);
    std::ranges::stable_partition(
        all, [&](std::size_t box) { return either_way_[box].size() == forward_[box].size(); });
    const std::vector<std::size_t> order = engine::finishing_order(forward_, all);
    std::vector<std::size_t> finished_as(boxes_.size());
    for (std::size_t i = 0; i < order.size(); ++i) finished_as[order[i]] = i;

    for (const WireInfo& wire : picture_.wires()) {
      const std::size_t from = index_of(wire.from);
      const std::size_t to = index_of(wire.to);
      if (finished_as[from] <= finished_as[to]) continue;
      const double offset =
          geometry::port_y(picture_.output(wire.from) -
                           picture_.components()[from].outputs.data()) -
          geometry::port_y(picture_.input(wire.to) - picture_.components()[to].inputs.data());
      boxes_[to].before.push_back({from, offset});
      boxes_[from].after.push_back({to, -offset});
    }
    for (const std::size_t index : std::views::reverse(order)) {
      for (const Pull& pull : boxes_[index].before)
        boxes_[index].column = std::max(boxes_[index].column, boxes_[pull.other].column + 1);
    }
    // Moving right makes the wires of these shorter in sum.
    for (const std::size_t index : order) {
      Box& box = boxes_[index];
      if (box.after.size() <= box.before.size()) continue;
      box.column = std::ranges::min(box.after | std::views::transform([&](const Pull& pull) {
                                      return boxes_[pull.other].column;
                                    })) -
                   1;
    }
  }

  /// Returns the part's lower edge.
  double place(const std::vector<std::size_t>& part, double top, Positions& positions) {
    std::map<std::size_t, Column> columns;
    for (const std::size_t index : part) columns[boxes_[index].column].push_back(index);
    for (int round = 0; round < 4; ++round) {
      for (auto& [number, column] : columns) settle(column, &Box::before);
      if (round == 3) break;
      for (auto& [number, column] : std::views::reverse(columns)) settle(column, &Box::after);
    }

    const double shift =
        top - std::ranges::min(
                  part | std::views::transform([&](std::size_t index) { return boxes_[index].y; }));
    double x = 0;
    double bottom = top;
    for (const auto& [number, column] : columns) {
      double width = 0;
      for (const std::size_t index : column) {
        const Box& box = boxes_[index];
        positions[picture_.components()[index].name] = {x, geometry::snapped(box.y + shift)};
        width = std::max(width, box.size.width());
        bottom = std::max(bottom, box.y + shift + box.size.height());
      }
      x += width + column_gap;
    }
    return bottom;
  }

  /// Puts each box as near to where its wires want it as the others allow: boxes that would
  /// overlap move as one block, to the mean of their wishes.
  void settle(Column& column, std::vector<Pull> Box::* side) {
    for (const std::size_t index : column) {
      const std::vector<Pull>& pulls = boxes_[index].*side;
      double sum = 0;
      for (const Pull& pull : pulls) sum += boxes_[pull.other].y + pull.offset;
      if (!pulls.empty()) boxes_[index].y = sum / static_cast<double>(pulls.size());
    }
    std::ranges::stable_sort(column, {}, [&](std::size_t index) { return boxes_[index].y; });

    struct Block {
      std::size_t first;
      double count;
      double top;
      double height;
    };
    const auto height_of = [&](std::size_t index) {
      return geometry::snapped(boxes_[index].size.height() + row_gap);
    };
    std::vector<Block> blocks;
    for (std::size_t i = 0; i < column.size(); ++i) {
      Block block{i, 1, boxes_[column[i]].y, height_of(column[i])};
      for (; !blocks.empty() && blocks.back().top + blocks.back().height > block.top;
           blocks.pop_back()) {
        const Block& above = blocks.back();
        const double count = above.count + block.count;
        block = {above.first, count,
                 (above.count * above.top + block.count * (block.top - above.height)) / count,
                 above.height + block.height};
      }
      blocks.push_back(block);
    }
    for (const Block& block : blocks) {
      double y = geometry::snapped(block.top);
      for (const std::size_t index :
           std::span{column}.subspan(block.first, static_cast<std::size_t>(block.count))) {
        boxes_[index].y = y;
        y += height_of(index);
      }
    }
  }

  const Picture& picture_;
  engine::Digraph forward_;
  engine::Digraph either_way_;
  std::vector<Box> boxes_;
};

}  // namespace

Positions lay_out(const Picture& picture) { return Layout{picture}.run(); }

}  // namespace tactus::studio
