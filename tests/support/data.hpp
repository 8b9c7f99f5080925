#pragma once

#include <filesystem>

namespace test {

std::filesystem::path source_dir();
std::filesystem::path build_dir();

/// The folder of real data, which belongs to others and is not part of the project.
std::filesystem::path data_dir();

/// Begin a test that reads real data with `if (!test::have_data()) return;`. Without the data the
/// test is reported as skipped, or fails if TACTUS_REQUIRE_DATA is set.
bool have_data();

}  // namespace test
