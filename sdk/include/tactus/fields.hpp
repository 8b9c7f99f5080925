#pragma once

#include <limits>
#include <type_traits>

#include <tactus/time.hpp>
#include <tactus/type.hpp>

namespace tactus {

/// The value of a number that nobody has measured.
inline constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

/// In place of a port's type: the type is settled by the diagram.
struct Any {};

/// A type whose struct is followed by a run of `T::Element`.
template <class T>
concept HasElements = requires { typename T::Element; };

/// The layout of a number, a bool, a `Time`, or a struct that has `describe`.
template <class T>
const TypePtr& type_of();

namespace detail {

template <class T>
constexpr Kind kind_of() {
  if constexpr (std::is_enum_v<T>) {
    return kind_of<std::underlying_type_t<T>>();
  } else if constexpr (std::is_same_v<T, bool>) {
    return Kind::boolean;
  } else if constexpr (std::is_same_v<T, char>) {
    return Kind::character;
  } else if constexpr (std::is_same_v<T, Time>) {
    return Kind::time;
  } else if constexpr (std::is_floating_point_v<T>) {
    static_assert(sizeof(T) <= 8, "long double is not portable: use double");
    return sizeof(T) == 4 ? Kind::float32 : Kind::float64;
  } else if constexpr (std::is_integral_v<T>) {
    constexpr std::array<int, 9> steps{0, 0, 2, 0, 4, 0, 0, 0, 6};  // From int8, by size.
    return static_cast<Kind>(TACTUS_KIND_INT8 + steps[sizeof(T)] + std::is_unsigned_v<T>);
  } else {
    return Kind::structure;
  }
}

template <class T>
struct Shape {
  using Item = T;
  static constexpr std::uint32_t count = 0;
};
template <class T, std::size_t N>
struct Shape<std::array<T, N>> {
  using Item = T;
  static constexpr std::uint32_t count = N;
};
template <class T, std::size_t N>
struct Shape<T[N]> : Shape<std::array<T, N>> {};  // NOLINT(*-c-arrays): users' structs have them.

template <class Member>
Field field_of(std::string name, std::uint32_t offset, std::string unit) {
  using Item = typename Shape<Member>::Item;
  Field field{std::move(name), kind_of<Item>(), offset, std::move(unit), Shape<Member>::count};
  if constexpr (kind_of<Item>() == Kind::structure) field.type = type_of<Item>();
  return field;
}

}  // namespace detail

/// Lists the fields of a sample type, once. CSV, recordings and displays all work from the list.
///
///     struct Tyre {
///       double pressure = tactus::unknown;
///       static void describe(tactus::Fields<Tyre>& f) {
///         f.name("demo.tyre").add("pressure", &Tyre::pressure, "Pa");
///       }
///     };
///
/// For a struct that you cannot edit, write `void describe(tactus::Fields<T>&)` in its namespace.
template <class T>
class Fields {
public:
  /// Start the name with that of your package, so that it clashes with no other.
  Fields& name(std::string name) {
    name_ = std::move(name);
    return *this;
  }

  /// A number, bool, enum, `Time`, described struct, or fixed array of one of those.
  template <class Member, class Base>
  Fields& add(std::string name, Member Base::* member, std::string unit = {}) {
    const auto offset = reinterpret_cast<const std::byte*>(&((*blank_).*member)) - bytes();
    fields_.push_back(detail::field_of<Member>(std::move(name), static_cast<std::uint32_t>(offset),
                                               std::move(unit)));
    return *this;
  }

  /// Names the run of `T::Element`. Without this it is called `elements`.
  Fields& elements(std::string name, std::string unit = {})
    requires HasElements<T>
  {
    elements_name_ = std::move(name);
    elements_unit_ = std::move(unit);
    return *this;
  }

  TypePtr build() const {
    if (name_.empty()) throw Error("a sample type has no name: call name() in its describe()");
    std::optional<Field> elements;
    if constexpr (HasElements<T>) {
      static_assert(detail::Shape<typename T::Element>::count == 0, "wrap the array in a struct");
      elements = detail::field_of<typename T::Element>(elements_name_, 0, elements_unit_);
    }
    constexpr std::uint32_t size = std::is_empty_v<T> ? 0 : sizeof(T);
    return std::make_shared<Type>(name_, size, fields_, std::move(elements),
                                  std::vector<std::byte>(bytes(), bytes() + size));
  }

private:
  const std::byte* bytes() const { return reinterpret_cast<const std::byte*>(blank_.get()); }

  std::unique_ptr<T> blank_ = std::make_unique<T>();
  std::string name_;
  std::vector<Field> fields_;
  std::string elements_name_ = "elements";
  std::string elements_unit_;
};

template <class T>
const TypePtr& type_of() {
  static_assert(std::is_trivially_copyable_v<T>,
                "a sample is flat: no pointers, strings or vectors. For a run of values, declare "
                "`using Element = ...;`");
  static_assert(alignof(T) <= 64, "samples are aligned to 64 bytes at most");
  static const TypePtr type = []() -> TypePtr {
    if constexpr (constexpr Kind kind = detail::kind_of<T>(); kind != Kind::structure) {
      std::vector<std::byte> defaults(sizeof(T));
      T blank{};
      if constexpr (std::is_floating_point_v<T>) blank = static_cast<T>(unknown);
      if constexpr (kind == Kind::time) blank = no_time;
      std::memcpy(defaults.data(), &blank, sizeof blank);
      return std::make_shared<Type>(name_of(kind), size_of(kind),
                                    std::vector<Field>{{"value", kind}}, std::nullopt, defaults);
    } else {
      Fields<T> fields;
      if constexpr (requires { T::describe(fields); }) {
        T::describe(fields);
      } else {
        static_assert(
            requires { describe(fields); },
            "list this type's fields in `static void describe(tactus::Fields<T>&)`");
        describe(fields);
      }
      return fields.build();
    }
  }();
  return type;
}

}  // namespace tactus
