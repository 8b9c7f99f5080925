#include <opencv2/calib3d.hpp>
#include <opencv2/imgproc.hpp>

#include "bridge.hpp"

namespace tactus::vision {
namespace {

/// OpenCV's code from one 8-bit format to a different one.
int conversion_code(PixelFormat from, PixelFormat to) {
  using enum PixelFormat;
  using namespace cv;
  const auto pick = [to](int grey, int rgb, int bgr, int rgba, int bgra) {
    switch (to) {
      case rgb8: return rgb;
      case bgr8: return bgr;
      case rgba8: return rgba;
      case bgra8: return bgra;
      default: return grey;
    }
  };
  constexpr int same = -1;
  switch (from) {
    case mono8: return pick(same, COLOR_GRAY2RGB, COLOR_GRAY2BGR, COLOR_GRAY2RGBA, COLOR_GRAY2BGRA);
    case rgb8: return pick(COLOR_RGB2GRAY, same, COLOR_RGB2BGR, COLOR_RGB2RGBA, COLOR_RGB2BGRA);
    case bgr8: return pick(COLOR_BGR2GRAY, COLOR_BGR2RGB, same, COLOR_BGR2RGBA, COLOR_BGR2BGRA);
    case rgba8: return pick(COLOR_RGBA2GRAY, COLOR_RGBA2RGB, COLOR_RGBA2BGR, same, COLOR_RGBA2BGRA);
    case bgra8: return pick(COLOR_BGRA2GRAY, COLOR_BGRA2RGB, COLOR_BGRA2BGR, COLOR_BGRA2RGBA, same);
    case yuyv:
      return pick(COLOR_YUV2GRAY_YUYV, COLOR_YUV2RGB_YUYV, COLOR_YUV2BGR_YUYV, COLOR_YUV2RGBA_YUYV,
                  COLOR_YUV2BGRA_YUYV);
    case uyvy:
      return pick(COLOR_YUV2GRAY_UYVY, COLOR_YUV2RGB_UYVY, COLOR_YUV2BGR_UYVY, COLOR_YUV2RGBA_UYVY,
                  COLOR_YUV2BGRA_UYVY);
    // OpenCV names a pattern by the second and third pixel of its second row.
    case bayer_rggb8:
      return pick(COLOR_BayerBG2GRAY, COLOR_BayerBG2RGB, COLOR_BayerBG2BGR, COLOR_BayerBG2RGBA,
                  COLOR_BayerBG2BGRA);
    case bayer_bggr8:
      return pick(COLOR_BayerRG2GRAY, COLOR_BayerRG2RGB, COLOR_BayerRG2BGR, COLOR_BayerRG2RGBA,
                  COLOR_BayerRG2BGRA);
    case bayer_gbrg8:
      return pick(COLOR_BayerGR2GRAY, COLOR_BayerGR2RGB, COLOR_BayerGR2BGR, COLOR_BayerGR2RGBA,
                  COLOR_BayerGR2BGRA);
    case bayer_grbg8:
      return pick(COLOR_BayerGB2GRAY, COLOR_BayerGB2RGB, COLOR_BayerGB2BGR, COLOR_BayerGB2RGBA,
                  COLOR_BayerGB2BGRA);
    default: throw Error("there is no colour conversion from " + format_name(from));
  }
}

double white_of(int depth) {
  if (depth == CV_32F) return 1;
  return depth == CV_16U ? 65535 : 255;
}

int flag_of(Interpolation interpolation) {
  if (interpolation == Interpolation::nearest) return cv::INTER_NEAREST;
  return interpolation == Interpolation::cubic ? cv::INTER_CUBIC : cv::INTER_LINEAR;
}

class OpenCvProcessor : public Processor {
public:
  void resize(const View& from, const Canvas& to, Interpolation interpolation) override {
    const bool shrinks = to.head.width <= from.head.width && to.head.height <= from.head.height;
    const bool averages = shrinks && interpolation == Interpolation::automatic;
    plainly("resize the image", [&] {
      const cv::Mat result = mat_of(to);
      cv::resize(mat_of(from), result, result.size(), 0, 0,
                 averages ? cv::INTER_AREA : flag_of(interpolation));
    });
  }

  void convert(const View& from, const Canvas& to, std::optional<Levels> levels) override {
    const PixelFormat source = from.head.format;
    const PixelFormat target = to.head.format;
    if (is_bayer(source) && std::min(from.head.width, from.head.height) < 3) {
      throw Error("a Bayer image must be 3x3 or larger to have colours");
    }
    if (!is_deep(source)) levels.reset();
    const auto is_grey = [](PixelFormat f) { return f == PixelFormat::mono8 || is_deep(f); };
    plainly("convert the image", [&] {
      if (is_grey(source) && is_grey(target)) {
        rescale(mat_of(from), mat_of(to), levels);
      } else if (is_deep(source)) {
        grey_.create(mat_of(from).size(), CV_8UC1);
        rescale(mat_of(from), grey_, levels);
        cv::cvtColor(grey_, mat_of(to), conversion_code(PixelFormat::mono8, target));
      } else if (is_deep(target)) {
        cv::cvtColor(mat_of(from), grey_, conversion_code(source, PixelFormat::mono8));
        rescale(grey_, mat_of(to), levels);
      } else {
        cv::cvtColor(mat_of(from), mat_of(to), conversion_code(source, target));
      }
    });
  }

  void set_lens(const Calibration& lens) override {
    const cv::Matx33d camera{lens.fx, 0, lens.cx, 0, lens.fy, lens.cy, 0, 0, 1};
    const cv::Size size{static_cast<int>(lens.width), static_cast<int>(lens.height)};
    plainly("use the calibration", [&] {
      if (lens.model == LensModel::fisheye) {
        cv::fisheye::initUndistortRectifyMap(camera, lens.distortion, cv::Matx33d::eye(), camera,
                                             size, CV_32FC1, columns_, rows_);
      } else {
        cv::initUndistortRectifyMap(camera, lens.distortion, cv::noArray(), camera, size, CV_32FC1,
                                    columns_, rows_);
      }
    });
  }

  void undistort(const View& from, const Canvas& to, Interpolation interpolation) override {
    const double unseen = from.head.format == PixelFormat::float32 ? double{unknown} : 0;
    plainly("undistort the image", [&] {
      cv::remap(mat_of(from), mat_of(to), columns_, rows_, flag_of(interpolation),
                cv::BORDER_CONSTANT, cv::Scalar::all(unseen));
    });
  }

private:
  void rescale(const cv::Mat& from, const cv::Mat& to, std::optional<Levels> given) {
    const Levels levels = given.value_or(Levels{0, white_of(from.depth())});
    const double gain = white_of(to.depth()) / (levels.white - levels.black);
    const bool rounds_floats = from.depth() == CV_32F && to.depth() != CV_32F;
    (rounds_floats ? clamped(from, levels) : from)
        .convertTo(to, to.type(), gain, -levels.black * gain);
  }

  /// How NaN and huge values round to integers depends on the processor.
  const cv::Mat& clamped(const cv::Mat& floats, const Levels& levels) {
    floats.copyTo(floats_);
    cv::patchNaNs(floats_, levels.black);
    cv::max(floats_, std::min(levels.black, levels.white), floats_);
    cv::min(floats_, std::max(levels.black, levels.white), floats_);
    return floats_;
  }

  cv::Mat grey_;
  cv::Mat floats_;
  cv::Mat columns_;  ///< Where each pixel of the undistorted image comes from.
  cv::Mat rows_;
};

}  // namespace
}  // namespace tactus::vision

tactus::vision::Processor* tactus_vision_new_processor() {
  return new tactus::vision::OpenCvProcessor;
}
