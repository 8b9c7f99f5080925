#pragma once

#include <opencv2/core.hpp>

#include <tactus/opencv.hpp>

#include "../backend.hpp"

namespace tactus::vision {

inline cv::Mat mat_of(const View& view) { return as_mat(view.head, view.bytes); }

/// Const, because OpenCV then refuses to swap it for a matrix of another size or type.
// NOLINTNEXTLINE(readability-const-return-type)
inline const cv::Mat mat_of(const Canvas& canvas) { return as_mat(canvas.head, canvas.bytes); }

/// Runs `calls`, and words OpenCV's exceptions without its source paths. `task` reads like
/// "resize".
template <class Failure = Error, class Calls>
auto plainly(const char* task, Calls calls) {
  try {
    return calls();
  } catch (const cv::Exception& failure) {
    throw Failure(std::string{"OpenCV could not "} + task + ": " + failure.err);
  }
}

}  // namespace tactus::vision
