#pragma once

#include <tactus/reflect.hpp>

namespace tactus::core {

/// Makes a sample of any type that lies between two others.
///
/// Real numbers move in a straight line. Angles (in rad or deg) and quaternions go the short way
/// round. What is unknown at either end is unknown between them. All else stays as it is in the
/// earlier sample: other kinds of value, a value that is infinite at either end, the elements if
/// their number differs, and an element whose `id` differs.
class Interpolator {
public:
  Interpolator() = default;
  explicit Interpolator(const Type& type);

  /// False if every result would equal the earlier sample.
  bool has_work() const { return !head_.reals.empty() || !element_.reals.empty(); }

  /// `elements` has room for those of `from`. `fraction` runs from 0 at `from` to 1 at `to`.
  void between(const TactusSample& from, const TactusSample& to, double fraction, void* data,
               void* elements) const;

private:
  struct Real {
    Leaf leaf;
    double turn;  ///< A full circle in the value's unit; 0 if it is no angle.
  };
  /// Where the values that move are, in the struct or in one element.
  struct Layout {
    std::size_t size = 0;
    std::vector<Real> reals;
    std::vector<std::uint32_t> quaternions;
    std::optional<Field> id;

    void add_reals(const std::vector<Leaf>& leaves);
    void add_quaternions(const Type& type, std::uint32_t offset);
    void blend(std::byte* out, const std::byte* from, const std::byte* to, double fraction) const;
  };

  Layout head_;
  Layout element_;
};

}  // namespace tactus::core
