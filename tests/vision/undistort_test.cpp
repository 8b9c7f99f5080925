#include "pictures.hpp"
#include "vision/calibration.hpp"

using namespace test;

namespace {

const std::string ros_calibration = R"(image_width: 200
image_height: 100
camera_name: front
camera_matrix:
  rows: 3
  cols: 3
  data: [100, 0, 98, 0, 110, 52, 0, 0, 1]
distortion_model: plumb_bob
distortion_coefficients:
  rows: 1
  cols: 5
  data: [-0.25, 0, 0, 0, 0]
)";

const std::string opencv_yaml = R"(%YAML:1.0
---
image_width: 200
image_height: 100
camera_matrix: !!opencv-matrix
   rows: 3
   cols: 3
   dt: d
   data: [ 1.00e+02, 0., 98., 0.,
       110., 52., 0., 0., 1. ]
distortion_coefficients: !!opencv-matrix
   rows: 5
   cols: 1
   dt: d
   data: [ -2.5e-01, 0., 0., 0., 0. ]
)";

const std::string opencv_xml = R"(<?xml version="1.0"?>
<opencv_storage>
<!-- flags: <none> -->
<image_Width>200</image_Width>
<image_Height>100</image_Height>
<fisheye_model>0</fisheye_model>
<Camera_Matrix type_id="opencv-matrix">
  <rows>3</rows><cols>3</cols><dt>d</dt>
  <data>
    100. 0. 98. 0. 110. 52. 0. 0. 1.</data></Camera_Matrix>
<Distortion_Coefficients type_id="opencv-matrix">
  <rows>5</rows><cols>1</cols><dt>d</dt>
  <data>-2.5e-01 0. 0. 0. 0.</data></Distortion_Coefficients>
</opencv_storage>
)";

const std::string numpy_json = R"({"width": 200, "height": 100,
  "mtx": [[100, 0, 98], [0, 110, 52], [0, 0, 1]], "dist": [[-0.25, 0, 0, 0, 0]]})";

/// Each pixel holds its own column and row, so a result shows where its pixels came from.
Picture coordinates(std::uint32_t width, std::uint32_t height) {
  return paint(width, height, Format::rgb8, [](int x, int y) { return std::vector{x, y, 255}; });
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  return text.replace(text.find(from), from.size(), to);
}

}  // namespace

TEST_CASE("undistort follows the pinhole model, from every kind of file") {
  const Scratch folder;
  const std::string content =
      GENERATE(as<std::string>{}, ros_calibration, opencv_yaml, opencv_xml, numpy_json,
               "\xEF\xBB\xBF" + opencv_yaml, replaced(ros_calibration, "width: ", "width:\u00A0"),
               replaced(numpy_json, "  ", "\t"));
  CAPTURE(content);
  Vision undistort{"undistort", {{"file", folder.write("camera", content)}}};
  const Picture result = undistort(coordinates(200, 100));
  CHECK(result.at(98, 52) == std::vector{98, 52, 255});
  // (0.8, 0.4) from the centre: r^2 = 0.8, so the lens has drawn it in to 0.8 of that.
  CHECK(result.at(178, 96) == std::vector{162, 87, 255});
  CHECK(undistort.warnings().empty());
}

TEST_CASE("undistort takes its numbers from properties, also while running") {
  Vision undistort{
      "undistort",
      {{"fx", 100.0}, {"cx", 98.0}, {"cy", 52.0}, {"distortion", std::vector{0.5, 0.0, 0.0, 0.0}}}};
  const Picture result = undistort(coordinates(200, 100));
  CHECK(result.at(158, 52) == std::vector{169, 52, 255});  // 98 + 60 * (1 + 0.5 * 0.36)
  CHECK(result.at(199, 0) == std::vector{0, 0, 0});

  undistort.set("distortion", std::vector{0.0, 0.0, 0.0, 0.0}).set("model", std::string{"fisheye"});
  CHECK(undistort(coordinates(200, 100)).at(198, 52)[0] == 177);  // 98 + 100 * atan(1)
  CHECK_THROWS_WITH(undistort.set("distortion", std::vector{1.0}), has("must have 4 numbers"));
  CHECK_THROWS_WITH(Vision{"undistort"}.start(), has("give a calibration 'file'"));
}

TEST_CASE("a calibration is scaled to a resized image, and refused for another shape") {
  const Scratch folder;
  Vision undistort{"undistort", {{"file", folder.write("front.yaml", ros_calibration)}}};
  CHECK(distance(undistort(coordinates(100, 50)).at(89, 48), {81, 43, 255}) <= 1);
  CHECK_THAT(undistort.warnings().at(0), has("scaled to 100x50"));
  CHECK_THROWS_WITH(undistort(coordinates(100, 100)),
                    has("front.yaml: the calibration is for 200x100"));
}

TEST_CASE("a faulty calibration file is refused with its line and the cause") {
  const Scratch folder;
  const auto read = [&](const std::string& content) {
    return tactus::vision::read_calibration(folder.write("c", content));
  };
  const auto ros_with = [&](const std::string& from, const std::string& to) {
    return read(replaced(ros_calibration, from, to));
  };
  CHECK_THROWS_WITH(ros_with("98, ", ""),
                    has("c:4: 'camera_matrix' must have 9 numbers, and has 8"));
  CHECK_THROWS_WITH(ros_with("98", ".nan"), has("holds '.nan'"));
  CHECK_THROWS_WITH(ros_with("[100", "[0"), has("fx and fy above 0"));
  CHECK_THROWS_WITH(ros_with("-0.25", "-0,25"),
                    has("c:9: 'distortion_coefficients' must have 4, 5"));
  CHECK_THROWS_WITH(ros_with("plumb_bob", "omni"), has("c:8: 'distortion_model' is 'omni'"));
  CHECK_THROWS_WITH(ros_with("plumb_bob", "equidistant"), has("4 numbers for a fisheye"));
  CHECK_THROWS_WITH(ros_with("200", "-200"), has("c:1: 'image_width' must be a whole number"));
  CHECK_THROWS_WITH(ros_with("0, 1]", "0, 1"), has("this is not YAML"));
  CHECK_THROWS_WITH(read(ros_calibration + "K: [1]\n"), has("c:13: 'K' repeats line 4"));
  CHECK_THROWS_WITH(read(opencv_xml.substr(0, 300)), has("cut short"));
  CHECK_THROWS_WITH(read(replaced(opencv_xml, "</data>", "")),
                    has("c:10: </Camera_Matrix> closes"));
  CHECK_THROWS_WITH(ros_with("  rows", "\trows"), has("indent with spaces only"));
  CHECK_THROWS_WITH(read("a shopping list"), has("has no 'camera_matrix'"));
}
