#include "engine/plugin/new_package.hpp"

#include <fstream>
#include <ranges>
#include <set>

#include <fmt/core.h>

#include <tactus/text/decode.hpp>
#include <tactus/text/strings.hpp>
#include <tactus/value.hpp>

#include "engine/plugin/registry.hpp"

namespace tactus::engine {
namespace {

namespace fs = std::filesystem;

bool is_made_of(const std::string& name, int (*is_letter)(int), std::string_view others) {
  const auto allowed = [&](unsigned char c) {
    return is_letter(c) != 0 || std::isdigit(c) != 0 || others.find(char(c)) != others.npos;
  };
  return !name.empty() && is_letter(static_cast<unsigned char>(name[0])) != 0 &&
         std::ranges::all_of(name, allowed);
}

std::string class_for(const std::string& component) {
  std::string name;
  bool begins_word = true;
  for (const char c : component) {
    if (c != '_') name += begins_word ? static_cast<char>(std::toupper(c)) : c;
    begins_word = c == '_';
  }
  return name;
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

fs::path NewPackage::source() const {
  return folder / (language == Language::python ? name() + ".py" : component + ".hpp");
}

fs::path NewPackage::product() const {
  return language == Language::python ? source() : folder / "build";
}

std::string NewPackage::fault() const {
  if (!is_made_of(name(), std::isalpha, "_-")) {
    return text::quoted(name()) +
           " cannot name a package: start with a letter, and use letters, digits, _ and -";
  }
  // Python gets the name back from its class, so no word may lose its start.
  const auto is_short = [](const auto& word) {
    return std::ranges::distance(word) < 2 || std::islower(*word.begin()) == 0;
  };
  if (!is_made_of(component, std::islower, "_") ||
      std::ranges::any_of(std::views::split(component, '_'), is_short)) {
    return text::quoted(component) +
           " cannot name a component: use words of two or more small letters, as in low_pass2";
  }
  if (std::set<std::string>{"input", "output", "property", "none", "true", "false"}.contains(
          component))
    return text::quoted(component) + " means something else in a component's code";
  std::error_code unknown;
  if (exists(symlink_status(folder, unknown)) &&
      !(is_directory(folder, unknown) && is_empty(folder, unknown)))
    return folder.string() + " already exists; nothing was changed";
  const auto registry = Registry::standard();
  for (const Package* package : registry->packages()) {
    if (package->name == name())
      return fmt::format("the name '{}' is taken by {}", name(), package->file.string());
  }
  return {};
}

void NewPackage::write() const {
  const fs::path prefix = program_dir().parent_path();
  const bool python = language == Language::python;
  const fs::path templates = prefix / "share/tactus/templates" / (python ? "python" : "cpp");
  if (!fs::is_directory(templates)) {
    throw Error(fmt::format("there is no {}; install {}", templates.string(),
                            python ? "tactus-python" : "tactus-sdk"));
  }
  const Mapping values{{"smooth", component},
                       {"Smooth", class_for(component)},
                       {"@name@", name()},
                       {"@target@", target_for(name())},
                       {"@prefix@", cmake_escaped(prefix.string())}};

  constexpr std::size_t most_bytes = 1 << 20;
  fs::create_directories(folder);
  for (const fs::directory_entry& entry : fs::directory_iterator{templates}) {
    const fs::path file = entry.path().extension() == ".py"
                              ? source()
                              : folder / filled(entry.path().filename(), values);
    std::ofstream stream{file};
    if (!(stream << filled(text::read_text_file(entry.path(), most_bytes), values)).flush()) {
      throw std::system_error(errno, std::generic_category(), "cannot write " + file.string());
    }
  }
}

}  // namespace tactus::engine
