#pragma once

#include <filesystem>

namespace tactus::record {

/// Whether a recording of that name, or a part of one, is there. A device or a pipe is not.
bool is_taken(const std::filesystem::path& file);

/// `drive.mcap` for number 1, then `drive-2.mcap`, `drive-3.mcap`...
std::filesystem::path numbered(const std::filesystem::path& file, std::size_t number);

/// Removes the further parts of a recording that is about to be replaced, which could else pass
/// for parts of the new one.
void remove_further_parts(const std::filesystem::path& file);

}  // namespace tactus::record
