#pragma once

#include <cstdint>

namespace tactus::io {

enum class Parity : std::uint8_t { none, even, odd };

struct SerialLine {
  int baud;
  int data_bits;
  Parity parity;
  int stop_bits;
  bool rts_cts;
};

/// Makes a port pass all bytes as they are, at any baud rate. Returns 0 or an `errno`.
int set_line(int descriptor, const SerialLine& line);

}  // namespace tactus::io
