#pragma once

#include <tactus/fields.hpp>

namespace tactus {

/// UTF-8, of any length.
struct Text {
  using Element = char;
  static void describe(Fields<Text>& f) { f.name("text").elements("text"); }
};

struct Bytes {
  using Element = std::uint8_t;
  static void describe(Fields<Bytes>& f) { f.name("bytes").elements("data"); }
};

struct Vector3 {
  double x = unknown;
  double y = unknown;
  double z = unknown;

  static void describe(Fields<Vector3>& f) {
    f.name("vector3").add("x", &Vector3::x).add("y", &Vector3::y).add("z", &Vector3::z);
  }
};

struct Quaternion {
  double x = unknown;
  double y = unknown;
  double z = unknown;
  double w = unknown;

  static void describe(Fields<Quaternion>& f) {
    f.name("quaternion");
    f.add("x", &Quaternion::x).add("y", &Quaternion::y);
    f.add("z", &Quaternion::z).add("w", &Quaternion::w);
  }
};

/// Any number of values.
struct Vector {
  using Element = double;
  static void describe(Fields<Vector>& f) { f.name("vector").elements("values"); }
};

/// `rows * columns` values, row after row.
struct Matrix {
  using Element = double;
  std::uint32_t rows = 0;
  std::uint32_t columns = 0;

  static void describe(Fields<Matrix>& f) {
    f.name("matrix").add("rows", &Matrix::rows).add("columns", &Matrix::columns).elements("values");
  }
};

namespace detail {
template <std::size_t N>
constexpr std::array<double, N> all_unknown() {
  std::array<double, N> values{};
  values.fill(unknown);
  return values;
}
}  // namespace detail

}  // namespace tactus
