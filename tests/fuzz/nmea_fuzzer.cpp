#include <cstdlib>

#include "gnss/nmea_decoder.hpp"

// The first byte says whether checksums are needed: without them, changes reach the parser.
// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer names it.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size == 0) return 0;
  tactus::gnss::NmeaDecoder decoder{data[0] % 8 == 0};
  const std::string_view bytes{reinterpret_cast<const char*>(data) + 1, size - 1};
  for (std::size_t at = 0; at < bytes.size(); at += data[0] + 1U) {
    decoder.feed(bytes.substr(at, data[0] + 1U), {});
    decoder.pause();
  }
  decoder.finish();
  for (const tactus::gnss::Epoch& epoch : decoder.epochs()) {
    const bool on_earth = std::abs(epoch.fix.lat) <= 90 && std::abs(epoch.fix.lon) <= 180;
    if (!on_earth || epoch.fix.quality <= tactus::FixQuality::none) std::abort();
  }
  return 0;
}
