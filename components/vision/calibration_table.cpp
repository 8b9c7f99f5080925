#include "calibration_table.hpp"

#include <algorithm>
#include <cmath>
#include <sstream>

#include <tactus/text/decode.hpp>
#include <tactus/text/numbers.hpp>
#include <tactus/text/strings.hpp>

#include "image.hpp"

namespace tactus::vision {
namespace {

constexpr std::size_t max_table_bytes = std::size_t{1} << 16;

std::vector<std::vector<std::string>> table_rows(const std::string& file) {
  std::vector<std::vector<std::string>> rows;
  std::istringstream lines{text::read_text_file(file, max_table_bytes)};
  for (std::string line; std::getline(lines, line);) {
    if (text::trim(line).empty() || line.starts_with('#')) continue;
    rows.emplace_back();
    std::istringstream cells{line};
    for (std::string cell; std::getline(cells, cell, ',');) {
      rows.back().push_back(text::lower(text::trim(cell)));
    }
  }
  return rows;
}

}  // namespace

Calibration read_calibration_table(const std::string& file) {
  const auto rows = table_rows(file);
  if (rows.size() != 2 || rows[0].size() != rows[1].size()) {
    throw Error(file + ": it must have a header and one row, of as many cells between commas");
  }
  const auto number = [&](const std::string& name, std::optional<double> fallback = {}) {
    const auto column = std::ranges::find(rows[0], name);
    if (column == rows[0].end()) {
      if (fallback) return *fallback;
      throw Error(file + ": it has no column '" + name + "'");
    }
    const std::string& cell = rows[1][static_cast<std::size_t>(column - rows[0].begin())];
    const std::optional<double> value = text::parse_real(cell);
    if (value && std::isfinite(*value)) return *value;
    throw Error(file + ": '" + name + "' holds " + text::quoted(cell) + ", which is not a number");
  };
  const auto length = [&](const std::string& name) {
    const double pixels = number(name);
    if (pixels >= 1 && pixels <= 1e6) return pixels;
    throw Error(file + ": '" + name + "' must be from 1 to 1000000");
  };
  return {.width = static_cast<std::uint32_t>(length("width_px")),
          .height = static_cast<std::uint32_t>(length("height_px")),
          .fx = length("fx_px"),
          .fy = length("fy_px"),
          .cx = number("cx_px"),
          .cy = number("cy_px"),
          .distortion = {number("k1", 0), number("k2", 0), number("p1", 0), number("p2", 0),
                         number("k3", 0)}};
}

}  // namespace tactus::vision
