#pragma once

#include <tactus/detail/glue.hpp>

namespace tactus {

/// One line of `TACTUS_PACKAGE`.
struct PackageEntry {
  TactusComponentType component{};
  const TypePtr& (*type)() = nullptr;
};

/// Offers the class `C` as `<package>.<name>`. Both texts must be literals, or live as long.
template <class C>
constexpr PackageEntry component(const char* name, const char* help) {
  static_assert(std::is_base_of_v<Component, C>, "a component derives from tactus::Component");
  return {.component = detail::Glue::table<C>(name, help)};
}

/// Makes a sample type known by its name. Types that appear on a port are known without this.
template <class T>
constexpr PackageEntry sample_type() {
  return {.type = type_of<T>};
}

namespace detail {

using Entries = const std::vector<PackageEntry>& (*)();

template <Entries List>
const TactusComponentType* nth_component(std::uint32_t index) noexcept {
  for (const PackageEntry& entry : List()) {
    if (entry.type == nullptr && index-- == 0) return &entry.component;
  }
  return nullptr;
}

template <Entries List>
const TactusType* nth_type(std::uint32_t index) noexcept {
  try {
    for (const PackageEntry& entry : List()) {
      if (entry.type != nullptr && index-- == 0) return entry.type()->abi();
    }
    return nullptr;
  } catch (...) {  // A faulty type ends the list; using it on a port reports why.
    return nullptr;
  }
}

}  // namespace detail
}  // namespace tactus

/// Makes this library a package. Use it once, outside any namespace, with the package's name and
/// its `tactus::component<...>(...)` entries.
#define TACTUS_PACKAGE(package_name, ...)                                                   \
  static const std::vector<tactus::PackageEntry>& tactus_package_entries() {                \
    static const std::vector<tactus::PackageEntry> entries{__VA_ARGS__};                    \
    return entries;                                                                         \
  }                                                                                         \
  extern "C" __attribute__((visibility("default")))                                         \
  const TactusPackage tactus_package{TACTUS_ABI_VERSION,                                    \
                                     sizeof(TactusPackage),                                 \
                                     package_name,                                          \
                                     tactus::detail::nth_component<tactus_package_entries>, \
                                     tactus::detail::nth_type<tactus_package_entries>,      \
                                     nullptr};
