#pragma once

#include <array>
#include <string>

namespace test {

/// With `$`, the checksum and the line's end.
inline std::string sentence(const std::string& body) {
  unsigned sum = 0;
  for (const unsigned char byte : body) sum ^= byte;
  constexpr std::string_view digits = "0123456789ABCDEF";
  return '$' + body + '*' + digits[sum / 16] + digits[sum % 16] + "\r\n";
}

/// At 48.1173 N, 11.5 E. `time` is hhmmss.
inline std::string gga(const std::string& time) {
  return sentence("GPGGA," + time + ",4807.038,N,01130.000,E,1,08,0.9,545.4,M,46.9,M,,");
}
inline std::string rmc(const std::string& time, const std::string& date = "311220") {
  return sentence("GNRMC," + time + ",A,4807.038,N,01130.000,E,10.0,90.0," + date + ",,,A");
}

}  // namespace test
