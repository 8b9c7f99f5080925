#pragma once

#include <filesystem>
#include <string>

namespace tactus::dds {

/// All that DDS Security needs. Whoever holds a copy is one of the site's machines.
struct Keys {
  /// New ones. The authority's own key is thrown away, so nobody can be added but by a copy.
  static Keys make();
  /// Throws `Error`, also if other users may read the file.
  static Keys read(const std::filesystem::path& file);
  /// In the user's configuration folder.
  static std::filesystem::path default_file();

  /// What `read` takes.
  std::string text() const;

  // PEM.
  std::string authority;
  std::string certificate;
  std::string private_key;
  // XML, signed as S/MIME.
  std::string governance;
  std::string permissions;
};

/// Samples on topics whose names begin so are not encrypted. Their readers still need the keys.
inline constexpr const char* plain_topics = "tactus/plain/";

}  // namespace tactus::dds
