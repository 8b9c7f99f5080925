#include <fstream>
#include <set>

#include <fmt/core.h>

#include <tactus/text/decode.hpp>
#include <tactus/text/strings.hpp>
#include <tactus/value.hpp>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "engine/plugin/registry.hpp"

namespace tactus::cli {
namespace {

namespace fs = std::filesystem;

void require_free(const fs::path& folder, const std::string& name) {
  const auto allowed = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_' || c == '-'; };
  if (name.empty() || std::isalpha(static_cast<unsigned char>(name[0])) == 0 ||
      !std::ranges::all_of(name, allowed)) {
    throw UsageError(
        text::quoted(name) +
        " cannot name a package: start with a letter, and use letters, digits, _ and -");
  }
  if (fs::exists(fs::symlink_status(folder)) &&
      !(fs::is_directory(folder) && fs::is_empty(folder))) {
    throw UsageError(folder.string() + " already exists; nothing was changed");
  }
  const auto registry = engine::Registry::standard();
  for (const engine::Package* package : registry->packages()) {
    if (package->name == name)
      throw UsageError(fmt::format("the name '{}' is taken by {}", name, package->file.string()));
  }
}

/// CMake keeps some target names for itself.
std::string target_for(const std::string& name) {
  const std::set<std::string> reserved{"all",        "clean",         "depend",  "edit_cache",
                                       "help",       "install",       "package", "package_source",
                                       "preinstall", "rebuild_cache", "test"};
  return reserved.contains(name) ? name + "_package" : name;
}

/// For the inside of a quoted CMake argument.
std::string cmake_escaped(std::string_view text) {
  std::string result;
  for (const char c : text) {
    if (c == '"' || c == '\\' || c == '$' || c == ';') result += '\\';
    result += c;
  }
  return result;
}

std::string filled(std::string text, const Mapping& values) {
  for (const auto& [key, value] : values) {
    for (std::size_t at = 0; (at = text.find(key, at)) != std::string::npos; at += value.size()) {
      text.replace(at, key.size(), value);
    }
  }
  return text;
}

}  // namespace

ExitCode new_package(const std::string& folder_text) {
  fs::path folder{folder_text};
  if (!folder.has_filename()) folder = folder.parent_path();
  const std::string name = folder.filename();
  require_free(folder, name);

  const fs::path prefix = engine::program_dir().parent_path();
  const fs::path templates = prefix / "share/tactus/templates/package";
  if (!fs::is_directory(templates))
    throw Error("the SDK is not installed: there is no " + templates.string());
  const Mapping values{{"@name@", name},
                       {"@target@", target_for(name)},
                       {"@prefix@", cmake_escaped(prefix.string())}};

  constexpr std::size_t most_bytes = 1 << 20;
  fs::create_directories(folder);
  for (const fs::directory_entry& entry : fs::directory_iterator{templates}) {
    const fs::path file = folder / entry.path().filename();
    std::ofstream stream{file};
    if (!(stream << filled(text::read_text_file(entry.path(), most_bytes), values)).flush()) {
      throw std::system_error(errno, std::generic_category(), "cannot write " + file.string());
    }
  }
  tell(fmt::format(
      "Created the package '{}'. Its component is in smooth.hpp. To try it:\n\n"
      "  cd {}\n  cmake -S . -B build && cmake --build build\n  tactus run example.yaml",
      name, folder.string()));
  return done;
}

}  // namespace tactus::cli
