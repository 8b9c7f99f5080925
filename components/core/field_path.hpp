#pragma once

#include <tactus/reflect.hpp>

namespace tactus::core {

/// The part of a sample that a dotted path names, such as `speed`, `accel`, `covariance.7`,
/// `points` or `points.0.x`.
struct FieldPath {
  enum class Home { head, one_element, all_elements };

  /// Its name is the whole path, its unit may be inherited, and its offset counts from `start_in`.
  Field field;
  Home home = Home::head;
  std::size_t element = 0;
  std::size_t element_size = 0;

  /// The struct or element that holds the part. Null if this sample has too few elements.
  const void* start_in(const TactusSample& sample) const;

  /// One number, bool or time: no text, struct or array.
  bool is_single() const;
  /// For a single value.
  Leaf leaf() const;
};

/// Throws an `Error` that blames `property`, and suggests a path, if the type has no such part.
FieldPath find_field(const Type& type, const std::string& path, const std::string& property);

/// Each field of the type, then its elements.
std::vector<FieldPath> all_fields(const Type& type);

/// The path of the first single value at or below `path`, as an example for a message.
std::string first_value_of(const FieldPath& path);

/// Whether the type is a bare number, bool or time.
bool is_scalar(const Type& type);

}  // namespace tactus::core
