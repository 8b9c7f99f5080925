#include "support/data.hpp"

#include <cstdio>
#include <cstdlib>

namespace test {

std::filesystem::path source_dir() { return SOURCE_DIR; }
std::filesystem::path build_dir() { return BUILD_DIR; }
std::filesystem::path data_dir() { return std::filesystem::path{DATA_DIR}.lexically_normal(); }

bool have_data() {
  if (std::filesystem::is_directory(data_dir())) return true;
  if (std::getenv("TACTUS_REQUIRE_DATA") != nullptr) {
    throw std::runtime_error("the test data is required, and is not in " + data_dir().string());
  }
  std::printf("SKIPPED: no test data in %s\n", data_dir().c_str());
  return false;
}

}  // namespace test
