#include "support/packages.hpp"

#include <dlfcn.h>

#include "support/data.hpp"

namespace test {

const TactusComponentType& builtin(const std::string& type) {
  const std::size_t dot = type.find('.');
  const auto file = build_dir() / "lib/tactus" / (type.substr(0, dot) + ".so");
  void* library = dlopen(file.c_str(), RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr) throw std::runtime_error(dlerror());
  const auto* package = static_cast<const TactusPackage*>(dlsym(library, "tactus_package"));
  for (std::uint32_t i = 0; const TactusComponentType* component = package->component(i); ++i) {
    if (component->name == type.substr(dot + 1)) return *component;
  }
  throw std::runtime_error("there is no component " + type);
}

}  // namespace test
