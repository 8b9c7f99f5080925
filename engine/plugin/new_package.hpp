#pragma once

#include <filesystem>
#include <string>

namespace tactus::engine {

enum class Language : bool { cpp, python };

/// A package to start from: one component, and a diagram that uses it.
struct NewPackage {
  std::filesystem::path folder;  ///< Its name is the package's.
  Language language = Language::cpp;
  std::string component = "smooth";

  std::string name() const { return folder.filename(); }
  /// The file that holds the component.
  std::filesystem::path source() const;
  /// What a diagram lists under `packages`.
  std::filesystem::path product() const;

  /// Why it cannot be made, or "".
  std::string fault() const;
  /// Throws `std::runtime_error`.
  void write() const;
};

}  // namespace tactus::engine
