#pragma once

#include <filesystem>
#include <string_view>

namespace tactus::engine {

/// Even after a power cut, the file has either its old bytes or all of the new ones. It keeps its
/// permissions, and a symbolic link stays one. Throws `EditError`.
void replace_file(const std::filesystem::path& file, std::string_view bytes);

}  // namespace tactus::engine
