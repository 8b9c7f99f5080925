#include <sys/mman.h>
#include <unistd.h>

#include <tactus/harness.hpp>

#include "io/components.hpp"

// Plays a CSV file to its end. The first byte picks the type that it is read as.
// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer names it.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const int file = memfd_create("input.csv", 0);
  if (size == 0 || ftruncate(file, 0) != 0 || pwrite(file, data + 1, size - 1, 0) < 0) return 0;
  constexpr std::array types{"", "gnss_fix", "text", "can_frame"};
  try {
    tactus::Harness reader{tactus::io::csv_reader_component().component};
    reader.set("file", "/proc/self/fd/" + std::to_string(file));
    reader.set("type", std::string{types.at(data[0] % types.size())});
    reader.set("bad_rows", std::string{"skip"}).run_until(tactus::forever);
  } catch (const tactus::Error&) {
    return 0;  // The one way to refuse.
  }
  return 0;
}
