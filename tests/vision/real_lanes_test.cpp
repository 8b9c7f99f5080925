// diagrams/lanes.yaml, run by the real program on real roads. `test_lanes -s` shows the figures.
#include <cmath>
#include <map>
#include <random>

#include <fmt/core.h>

#include "pictures.hpp"
#include "support/data.hpp"
#include "support/figures.hpp"

using namespace test;

namespace {

using Row = std::map<std::string, double>;

constexpr double tolerance_px = 15;

struct Footage {
  std::string folder;
  double horizon;
  std::vector<std::string> images;

  std::filesystem::path path(const std::string& name) const {
    return data_dir() / "lanes" / folder / name;
  }
};

Footage small_set() {
  return {"udacity_960",
          307,
          {"solidWhiteCurve.jpg", "solidWhiteRight.jpg", "solidYellowCurve.jpg",
           "solidYellowLeft.jpg"}};
}

Footage large_set() {
  return {"udacity_1280",
          419,
          {"straight_lines1.jpg", "straight_lines2.jpg", "test1.jpg", "test2.jpg", "test3.jpg",
           "test5.jpg"}};
}

std::string lanes_table(const std::string& file, double horizon, const std::string& camera = "") {
  const Scratch folder;
  std::vector<std::string> arguments{"run", source_dir() / "diagrams/lanes.yaml", "--offline"};
  arguments.insert(arguments.end(), {"--set", "file=" + file, "--set", "out=table.csv", "--set",
                                     fmt::format("horizon_px={}", horizon)});
  if (!camera.empty()) arguments.insert(arguments.end(), {"--set", "camera=" + camera});
  const Outcome outcome = run_tactus(arguments, folder.path());
  if (outcome.code != 0) FAIL(outcome.err);
  return folder.read("table.csv");
}

std::vector<Row> rows_of(const std::string& table) {
  const auto lines = split(table);
  const auto names = split(lines.at(0), ',');
  std::vector<Row> rows(lines.size() - 1);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const auto cells = split(lines[i + 1], ',');
    for (std::size_t j = 0; j < names.size(); ++j) rows[i][names[j]] = std::stod(cells.at(j));
  }
  return rows;
}

/// A change to an image that leaves its lane in view.
struct Variation {
  std::string name = "as it is";
  double scale = 1;
  bool mirrored = false;
  double gain = 1;
  unsigned noise = 0;  ///< The most that is added to a level, or taken from it.
  double horizon_error = 0;

  double scaled(double pixel) const { return (pixel + 0.5) * scale - 0.5; }

  Picture operator()(const Picture& original) const {
    const std::int64_t width = std::lround(original.head.width * scale);
    Picture picture = Vision{"resize", {{"width", width}}}(original);
    std::minstd_rand chance;
    for (std::uint8_t& level : picture.bytes) {
      const double grain = static_cast<double>(chance() % (2 * noise + 1)) - noise;
      level = static_cast<std::uint8_t>(std::clamp(level * gain + grain, 0.0, 255.0));
    }
    if (mirrored) {
      for (auto row = picture.bytes.begin(); row != picture.bytes.end(); row += 3 * width) {
        std::reverse(row, row + 3 * width);
      }
      picture.head.format = Format::rgb8;
    }
    return picture;
  }
};

Picture first_frame(const std::string& file) {
  Vision reader{"reader", {{"file", file}}};
  reader.run_until(tactus::forever);
  return reader.pictures().at(0);
}

/// The greatest distance along a row from a model-labelled point to its line, which is extended
/// as needed. In pixels of the original image, of `width` columns; infinite if it was refused.
double worst_error(const Row& row, const std::string& image, const Variation& variation = {},
                   double width = 0) {
  if (row.at("valid") == 0) return HUGE_VAL;
  std::vector<double> errors;
  for (const auto& line : split(read_file(data_dir() / "lanes/ego_lane_model_labelled.csv"))) {
    const auto cells = split(line, ',');
    if (!cells.at(0).ends_with("/" + image)) continue;
    const std::string side = (cells[1] == "left") != variation.mirrored ? "left" : "right";
    const double y = variation.scaled(std::stod(cells[2]));
    const double column = std::stod(cells[3]);
    const double x = variation.scaled(variation.mirrored ? width - 1 - column : column);
    const auto end = [&](const char* name) { return row.at(side + "_" + name + "_px"); };
    const double found = std::lerp(end("x0"), end("x1"), (y - end("y0")) / (end("y1") - end("y0")));
    errors.push_back(std::abs(found - x) / variation.scale);
  }
  if (errors.empty()) FAIL("there are no labels for " + image);
  return std::ranges::max(errors);
}

/// All of the small images must be found, and four of the large. What is found must be right.
void check_errors(const Footage& set, const std::vector<double>& errors) {
  CAPTURE(set.folder, errors);
  const auto right = std::ranges::count_if(errors, [](double e) { return e <= tolerance_px; });
  CHECK(right >= 4);
  CHECK(right + std::ranges::count(errors, HUGE_VAL) == std::ssize(errors));
}

}  // namespace

TEST_CASE("on real images both lines are within 15 px of the model-labelled ones", "[accuracy]") {
  if (!have_data()) return;
  const auto [set, camera] = GENERATE(table<Footage, std::string>(
      {{small_set(), ""}, {large_set(), ""}, {large_set(), large_set().path("camera.csv")}}));
  CAPTURE(camera);
  std::vector<double> errors;
  for (const std::string& image : set.images) {
    const auto rows = rows_of(lanes_table(set.path(image), set.horizon, camera));
    errors.push_back(worst_error(rows.at(0), image));
  }
  check_errors(set, errors);
  if (!camera.empty()) return;
  const bool small = set.folder == small_set().folder;
  const std::string what = small ? "4 real images of 960 px" : "6 real images of 1280 px";
  const auto right = std::ranges::count_if(errors, [](double e) { return e <= tolerance_px; });
  report({small ? 120 : 121, "Of " + what + " (model-labelled), both lines within 15 px", "",
          at_least(4)},
         static_cast<double>(right));
}

TEST_CASE("the same holds for real images that are resized, mirrored, darker or noisy") {
  if (!have_data()) return;
  const Variation variation = GENERATE(values<Variation>({
      {.name = "half the size", .scale = 0.5},
      {.name = "larger", .scale = 1.5},
      {.name = "mirrored", .mirrored = true},
      {.name = "darker", .gain = 0.25},
      {.name = "noisy", .noise = 15},
      {.name = "horizon too high", .horizon_error = -12},
      {.name = "horizon too low", .horizon_error = 12},
      {.name = "smaller, mirrored and darker", .scale = 0.75, .mirrored = true, .gain = 0.5},
  }));
  CAPTURE(variation.name);
  for (const Footage& set : {small_set(), large_set()}) {
    const Scratch folder;
    std::uint32_t width = 0;
    for (const std::string& image : set.images) {
      const Picture original = first_frame(set.path(image));
      width = original.head.width;
      folder.write(image, jpeg_file(variation(original)));
    }
    const double horizon = variation.scaled(set.horizon + variation.horizon_error);
    const auto rows = rows_of(lanes_table(folder.path(), horizon));
    std::vector<double> errors(set.images.size());
    for (std::size_t i = 0; i < errors.size(); ++i) {
      errors[i] = worst_error(rows.at(i), set.images[i], variation, width);
    }
    check_errors(set, errors);
  }
}

TEST_CASE("real images that are upside down show trees and sky, and are refused") {
  if (!have_data()) return;
  for (const Footage& set : {small_set(), large_set()}) {
    const Scratch folder;
    for (const std::string& image : set.images) {
      Picture picture = first_frame(set.path(image));
      // Reversing the bytes turns the image by half a turn, and its blue into red.
      std::ranges::reverse(picture.bytes);
      picture.head.format = Format::rgb8;
      folder.write(image, jpeg_file(picture));
    }
    for (const double horizon : {0.7 * set.horizon, set.horizon}) {
      const auto rows = rows_of(lanes_table(folder.path(), horizon));
      CHECK(rows.size() == set.images.size());
      for (const Row& row : rows) CHECK(row.at("valid") == 0);
    }
  }
}

TEST_CASE("real videos are valid in 95 % of their frames, with a steady offset, and repeatably",
          "[accuracy]") {
  if (!have_data()) return;
  const auto [set, video, frames] = GENERATE(table<Footage, std::string, int>(
      {{small_set(), "solidWhiteRight.mp4", 221}, {large_set(), "test_video.mp4", 38}}));
  const std::string written = lanes_table(set.path(video), set.horizon);
  const auto rows = rows_of(written);
  REQUIRE(std::ssize(rows) == frames);
  const auto valid = std::ranges::count(rows, 1.0, [](const Row& row) { return row.at("valid"); });
  report({122, "Valid frames of " + video, "%", at_least(95)},
         100 * static_cast<double>(valid) / frames);

  // Frames are judged one by one, and no car moves 15 cm sideways in 40 ms.
  double greatest_step = 0;
  for (std::size_t i = 1; i < rows.size(); ++i) {
    const double step = std::abs(rows[i].at("offset_m") - rows[i - 1].at("offset_m"));
    greatest_step = std::fmax(greatest_step, step);
  }
  CHECK(greatest_step < 0.15);

  const bool same_bytes = lanes_table(set.path(video), set.horizon) == written;
  CHECK(same_bytes);
}
