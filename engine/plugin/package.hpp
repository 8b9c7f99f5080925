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
  decltype(TactusPackage::load_script) load_script = nullptr;
};

/// Reads a package's table. Throws `Error` with the cause if it cannot be used.
Package read_package(const TactusPackage& table);

/// `copy` leaves the file free to be written over while its code runs.
enum class Loading : bool { in_place, copy };

/// Loads a plugin as its file is now, with all its symbols bound. Throws `Error` with the cause and
/// what to do. A library is never unloaded: its threads and exit handlers may outlive its
/// components.
Package load_package(const std::filesystem::path& file, Loading loading = Loading::in_place);

/// Has `interpreter` run a script. Throws `Error`.
Package load_script(const std::filesystem::path& file, const Package& interpreter);

/// Differs once the file has been written or replaced. Empty if there is none.
std::string stamp_of(const std::filesystem::path& file);

}  // namespace tactus::engine
