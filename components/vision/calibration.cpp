#include "calibration.hpp"

#include <cmath>

#include <fmt/core.h>

#include <tactus/text/numbers.hpp>
#include <tactus/text/strings.hpp>

#include "calibration_entries.hpp"
#include "image.hpp"

namespace tactus::vision {
namespace {

/// So that `camera_matrix`, `cameraMatrix` and `Camera Matrix` are one name.
std::string folded(std::string_view name) {
  std::string key = text::lower(text::trim(name));
  std::erase_if(key, [](char c) { return c == '_' || c == '-' || c == ' ' || c == '"'; });
  return key;
}

class CalibrationFile {
public:
  explicit CalibrationFile(const std::string& file)
      : file_(file), entries_(read_calibration_entries(file)) {}

  Calibration read() const {
    Calibration lens;
    read_matrix(required({"camera_matrix", "K", "mtx"}), lens);
    lens.width = side(find({"image_width", "width"}));
    lens.height = side(find({"image_height", "height"}));
    if ((lens.width == 0) != (lens.height == 0)) {
      throw Error(file_ + ": it needs both 'image_width' and 'image_height', or neither");
    }
    lens.model = model();
    const Entry& distortion = required({"distortion_coefficients", "dist_coeffs", "D", "dist"});
    lens.distortion = numbers(distortion);
    if (const std::string fault = distortion_fault(lens); !fault.empty()) refuse(distortion, fault);
    return lens;
  }

private:
  using Entry = CalibrationEntry;
  using Names = std::initializer_list<const char*>;

  [[noreturn]] void refuse(const Entry& entry, const std::string& fault) const {
    throw Error(fmt::format("{}:{}: {} {}", file_, entry.line, text::quoted(entry.key), fault));
  }

  const Entry* find(Names names) const {
    const Entry* found = nullptr;
    for (const Entry& entry : entries_) {
      const auto matches = [&](const char* name) { return folded(name) == folded(entry.key); };
      if (std::ranges::none_of(names, matches)) continue;
      if (found != nullptr) refuse(entry, fmt::format("repeats line {}; keep one", found->line));
      found = &entry;
    }
    return found;
  }

  const Entry& required(Names names) const {
    if (const Entry* entry = find(names)) return *entry;
    throw Error(fmt::format("{}: it has no '{}'; give a calibration file of OpenCV or of ROS",
                            file_, *names.begin()));
  }

  std::vector<double> numbers(const Entry& entry) const {
    std::vector<double> result;
    for (const std::string& value : entry.values) {
      const std::optional<double> number = text::parse_real(value);
      if (!number || !std::isfinite(*number)) {
        refuse(entry, "holds " + text::quoted(value) + ", which is not a number");
      }
      result.push_back(*number);
    }
    return result;
  }

  void read_matrix(const Entry& entry, Calibration& lens) const {
    const std::vector<double> k = numbers(entry);
    if (k.size() != 9) refuse(entry, fmt::format("must have 9 numbers, and has {}", k.size()));
    if (k[0] <= 0 || k[4] <= 0 || k[1] != 0 || k[3] != 0 || k[6] != 0 || k[7] != 0 || k[8] != 1) {
      refuse(entry, "must read fx, 0, cx, 0, fy, cy, 0, 0, 1, with fx and fy above 0");
    }
    lens.fx = k[0];
    lens.cx = k[2];
    lens.fy = k[4];
    lens.cy = k[5];
  }

  std::uint32_t side(const Entry* entry) const {
    if (entry == nullptr) return 0;
    const auto pixels = text::parse_unsigned(word(*entry));
    if (!pixels || *pixels == 0 || *pixels > max_side) {
      refuse(*entry, fmt::format("must be a whole number from 1 to {}", max_side));
    }
    return static_cast<std::uint32_t>(*pixels);
  }

  std::string word(const Entry& entry) const {
    if (entry.values.size() != 1) refuse(entry, "must have one value");
    return entry.values[0];
  }

  LensModel model() const {
    if (const Entry* flag = find({"fisheye_model"})) {
      const std::optional<bool> fisheye = text::parse_bool(word(*flag));
      if (!fisheye) refuse(*flag, "must be 0 or 1");
      return *fisheye ? LensModel::fisheye : LensModel::pinhole;
    }
    const Entry* entry = find({"distortion_model"});
    if (entry == nullptr) return LensModel::pinhole;
    const std::string name = folded(word(*entry));
    if (name == "plumbbob" || name == "rationalpolynomial") return LensModel::pinhole;
    if (name == "equidistant" || name == "fisheye") return LensModel::fisheye;
    refuse(*entry, "is " + text::quoted(word(*entry)) +
                       ", and must be plumb_bob, rational_polynomial or equidistant");
  }

  std::string file_;
  std::vector<Entry> entries_;
};

}  // namespace

std::string distortion_fault(const Calibration& calibration) {
  const std::size_t count = calibration.distortion.size();
  if (!std::ranges::all_of(calibration.distortion, [](double k) { return std::isfinite(k); })) {
    return "must hold finite numbers";
  }
  if (calibration.model == LensModel::fisheye) {
    return count == 4 ? "" : fmt::format("must have 4 numbers for a fisheye, and has {}", count);
  }
  if (count == 4 || count == 5 || count == 8 || count == 12 || count == 14) return "";
  return fmt::format("must have 4, 5, 8, 12 or 14 numbers (k1, k2, p1, p2, k3, ...), and has {}",
                     count);
}

Calibration scaled_to(Calibration calibration, std::uint32_t width, std::uint32_t height) {
  if (calibration.width != 0) {
    const double across = static_cast<double>(width) / calibration.width;
    const double down = static_cast<double>(height) / calibration.height;
    if (std::abs(across / down - 1) > 0.01) {
      throw Error(fmt::format(
          "the calibration is for {} and the image is {}, which has another shape; undistort "
          "before cropping, or calibrate at this size",
          size_text(calibration.width, calibration.height), size_text(width, height)));
    }
    calibration.fx *= across;
    calibration.fy *= down;
    // The centre of the first pixel is 0, so the image's edge is at -0.5.
    calibration.cx = (calibration.cx + 0.5) * across - 0.5;
    calibration.cy = (calibration.cy + 0.5) * down - 0.5;
  }
  calibration.width = width;
  calibration.height = height;
  return calibration;
}

Calibration read_calibration(const std::string& file) { return CalibrationFile{file}.read(); }

}  // namespace tactus::vision
