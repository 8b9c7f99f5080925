#include <tactus/opencv.hpp>

#include "support/catch.hpp"

TEST_CASE("an OpenCV view shares the pixels and respects the stride") {
  std::vector<std::uint8_t> pixels(16);
  const tactus::Image image{2, 2, 8, tactus::PixelFormat::bgr8};
  tactus::as_mat(image, pixels).at<cv::Vec3b>(1, 1)[2] = 200;
  CHECK(pixels[13] == 200);
  CHECK_THROWS_WITH(tactus::as_mat({2, 3, 8}, pixels), has("fewer bytes"));
  CHECK_THROWS_WITH(tactus::as_mat({3, 2, 8, image.format}, pixels), has("stride is too small"));
}
