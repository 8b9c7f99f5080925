#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace test {

std::string read_file(const std::filesystem::path& file);
std::vector<std::string> split(std::string_view text, char separator = '\n');

/// A new folder that is removed with the object.
class Scratch {
public:
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  const std::filesystem::path& path() const { return path_; }
  std::string operator/(const std::string& name) const { return path_ / name; }

  /// Creates folders as needed. Returns the file's full path.
  std::string write(const std::string& name, std::string_view bytes) const;
  std::string read(const std::string& name) const { return read_file(path_ / name); }

private:
  std::filesystem::path path_;
};

}  // namespace test
