#pragma once

#include <filesystem>
#include <string>

namespace tactus::text {

/// The whole file as UTF-8, with LF for every line end and no byte-order mark; see `LineReader`.
/// Throws, naming the file, if it cannot be read, is not text, or has more than `max_bytes`.
std::string read_text_file(const std::filesystem::path& file, std::size_t max_bytes);

}  // namespace tactus::text
