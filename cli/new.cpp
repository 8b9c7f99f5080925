#include <fmt/core.h>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "engine/plugin/new_package.hpp"

namespace tactus::cli {

ExitCode new_package(const std::string& folder, bool python) {
  engine::NewPackage package{folder, python ? engine::Language::python : engine::Language::cpp};
  if (!package.folder.has_filename()) package.folder = package.folder.parent_path();
  if (const std::string fault = package.fault(); !fault.empty()) throw UsageError(fault);
  package.write();
  tell(
      fmt::format("Created the package '{}'. Its component is in {}. To try it:\n\n"
                  "  cd {}\n{}  tactus run example.yaml",
                  package.name(), package.source().filename().string(), package.folder.string(),
                  python ? "" : "  cmake -S . -B build && cmake --build build\n"));
  return done;
}

}  // namespace tactus::cli
