#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include <tactus/abi.h>

namespace tactus::engine {

struct ComponentType {
  std::string name;  ///< With its package: `core.gain`.
  std::string help;
  const TactusComponentType* abi;
};

struct Package {
  std::string name;
  std::filesystem::path file;  ///< Empty for one that is linked in.
  std::vector<ComponentType> components;
  std::vector<const TactusType*> types;
};

/// Reads a package's table. Throws `Error` with the cause if it cannot be used.
Package read_package(const TactusPackage& table);

/// Loads a plugin, with all its symbols bound. Throws `Error` with the cause and what to do.
/// A library is never unloaded: its threads and exit handlers may outlive its components.
Package load_package(const std::filesystem::path& file);

}  // namespace tactus::engine
