#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>

#include <tactus/abi.h>
#include <tactus/detail/c_text.hpp>
#include <tactus/error.hpp>

namespace tactus {

enum class Kind : std::uint8_t {
  boolean = TACTUS_KIND_BOOL,
  int8,
  uint8,
  int16,
  uint16,
  int32,
  uint32,
  int64,
  uint64,
  float32,
  float64,
  character,
  time,
  structure
};

namespace detail {
struct KindFacts {
  const char* name;
  std::uint32_t size;
};
inline constexpr std::array<KindFacts, 14> kind_facts{{{"bool", 1},
                                                       {"int8", 1},
                                                       {"uint8", 1},
                                                       {"int16", 2},
                                                       {"uint16", 2},
                                                       {"int32", 4},
                                                       {"uint32", 4},
                                                       {"int64", 8},
                                                       {"uint64", 8},
                                                       {"float32", 4},
                                                       {"float64", 8},
                                                       {"char", 1},
                                                       {"time", 8},
                                                       {"struct", 0}}};
}  // namespace detail

constexpr const char* name_of(Kind kind) {
  return detail::kind_facts.at(static_cast<std::size_t>(kind) - 1).name;
}
constexpr std::uint32_t size_of(Kind kind) {
  return detail::kind_facts.at(static_cast<std::size_t>(kind) - 1).size;
}
constexpr bool is_number(Kind kind) { return kind >= Kind::int8 && kind <= Kind::float64; }

class Type;
using TypePtr = std::shared_ptr<const Type>;

struct Field {
  std::string name{};
  Kind kind = Kind::float64;
  std::uint32_t offset = 0;
  std::string unit{};
  std::uint32_t count = 0;  ///< Length of a fixed array; 0 for a single value.
  TypePtr type{};           ///< Set when `kind` is `structure`.

  /// Bytes of one value, or of one item of the array.
  std::uint32_t item_size() const;
};

/// The layout of a sample: a flat struct, and an optional run of elements after it.
/// Most come from `type_of<T>()`; build one by hand for a layout that is known only at run time.
class Type {
public:
  /// Throws if a field lies outside `size` bytes. Empty `defaults` mean zeros.
  Type(std::string name, std::uint32_t size, std::vector<Field> fields,
       std::optional<Field> elements = {}, std::vector<std::byte> defaults = {})
      : name_(std::move(name)),
        size_(size),
        fields_(std::move(fields)),
        elements_(std::move(elements)),
        defaults_(std::move(defaults)) {
    defaults_.resize(size_);
    for (const Field& field : fields_) {
      validate(field);
      const std::uint64_t bytes = std::uint64_t{field.item_size()} * std::max(field.count, 1U);
      if (field.offset + bytes > size_) refuse(field, "lies outside the struct");
    }
    if (elements_) validate(*elements_);
    build_abi();
  }
  Type(const Type&) = delete;
  Type& operator=(const Type&) = delete;

  static TypePtr from_abi(const TactusType* theirs, int depth = 0) {
    if (theirs == nullptr) return nullptr;
    const TactusType type = detail::widened(theirs);
    if (depth > max_depth) throw Error("type '" + detail::from_c(type.name) + "' nests too deeply");
    std::vector<Field> fields;
    fields.reserve(type.field_count);
    for (std::uint64_t i = 0; i < type.field_count; ++i) {
      fields.push_back(field_from_abi(type.fields[i], depth));
    }
    std::optional<Field> elements;
    if (type.elements != nullptr) elements = field_from_abi(type.elements, depth);
    std::vector<std::byte> defaults;
    if (const auto* bytes = static_cast<const std::byte*>(type.defaults)) {
      defaults.assign(bytes, bytes + type.byte_size);
    }
    return std::make_shared<Type>(detail::from_c(type.name), type.byte_size, std::move(fields),
                                  std::move(elements), std::move(defaults));
  }

  const std::string& name() const { return name_; }
  /// Bytes of the struct, without its elements.
  std::uint32_t size() const { return size_; }
  const std::vector<Field>& fields() const { return fields_; }
  /// What one element is, or null for a type without elements.
  const Field* elements() const { return elements_ ? &*elements_ : nullptr; }
  std::uint32_t element_size() const { return elements_ ? elements_->item_size() : 0; }
  /// A struct in which nothing is known yet.
  std::span<const std::byte> defaults() const { return defaults_; }
  const TactusType* abi() const { return &abi_; }

  /// The same name and the same layout, so that bytes of one can be read as the other.
  friend bool operator==(const Type& a, const Type& b) {
    return a.name_ == b.name_ && a.size_ == b.size_ &&
           std::equal(a.fields_.begin(), a.fields_.end(), b.fields_.begin(), b.fields_.end(),
                      same) &&
           (a.elements_ && b.elements_ ? same(*a.elements_, *b.elements_)
                                       : !a.elements_ && !b.elements_);
  }

private:
  static constexpr int max_depth = 32;

  static bool same(const Field& a, const Field& b) {
    return a.name == b.name && a.kind == b.kind && a.offset == b.offset && a.count == b.count &&
           (a.kind != Kind::structure || *a.type == *b.type);
  }

  static Field field_from_abi(const TactusField* theirs, int depth) {
    const TactusField field = detail::widened(theirs);
    if (field.kind < TACTUS_KIND_BOOL || field.kind > TACTUS_KIND_STRUCT) {
      throw Error("field '" + detail::from_c(field.name) + "' is of an unknown kind");
    }
    return {detail::from_c(field.name),
            static_cast<Kind>(field.kind),
            field.offset,
            detail::from_c(field.unit),
            field.count,
            from_abi(field.type, depth + 1)};
  }

  [[noreturn]] void refuse(const Field& field, const char* why) const {
    throw Error("field '" + field.name + "' of type '" + name_ + "' " + why);
  }

  void validate(const Field& field) const {
    if (field.kind != Kind::structure) return;
    if (!field.type) refuse(field, "is a struct without a type");
    if (field.type->elements() != nullptr) refuse(field, "has elements, so it cannot be nested");
  }

  void build_abi() {
    const auto add = [this](const Field& field) {
      return &abi_fields_.emplace_back(TactusField{
          sizeof(TactusField), static_cast<std::uint32_t>(field.kind), field.name.c_str(),
          field.unit.c_str(), field.type ? field.type->abi() : nullptr, field.offset, field.count});
    };
    abi_fields_.reserve(fields_.size() + 1);  // The pointers below must stay valid.
    for (const Field& field : fields_) abi_list_.push_back(add(field));
    abi_ = {sizeof(TactusType), size_,
            name_.c_str(),      abi_list_.data(),
            abi_list_.size(),   elements_ ? add(*elements_) : nullptr,
            defaults_.data()};
  }

  std::string name_;
  std::uint32_t size_;
  std::vector<Field> fields_;
  std::optional<Field> elements_;
  std::vector<std::byte> defaults_;
  std::vector<TactusField> abi_fields_;
  std::vector<const TactusField*> abi_list_;
  TactusType abi_{};
};

inline std::uint32_t Field::item_size() const { return type ? type->size() : size_of(kind); }

}  // namespace tactus
