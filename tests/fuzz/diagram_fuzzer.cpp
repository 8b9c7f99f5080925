#include <cstdlib>

#include "engine/diagram/flatten.hpp"

// Reads and opens out a diagram; and if it can be edited, sees that an edit leaves it readable.
// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer names it.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace tactus::engine;
  Diagnostics faults;
  Document document =
      Document::parse({reinterpret_cast<const char*>(data), size}, "/absent/d.yaml", faults);
  // A sub-diagram's path could lead to any file of this machine.
  if (document.text().find(".y") == std::string::npos &&
      document.text().find(".Y") == std::string::npos) {
    flatten(document, {}, faults);
  }
  if (document.written().components.empty()) return 0;
  try {
    const std::string name = document.written().components.front().name;
    document.set_property(name, "gain", "2");
    document.rename_component(name, "renamed");
    document.remove_component("renamed");
  } catch (const EditError&) {
    return 0;  // The one way to refuse.
  }
  if (!document.written().complete) std::abort();
  return 0;
}
