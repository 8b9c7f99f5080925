// Apart, because the kernel's header for free baud rates clashes with <termios.h>.

#include "serial_line.hpp"

#include <array>
#include <cerrno>

#include <asm/termbits.h>
#include <linux/serial.h>
#include <sys/ioctl.h>

namespace tactus::io {

int set_line(int descriptor, const SerialLine& line) {
  termios2 settings{};
  if (ioctl(descriptor, TCGETS2, &settings) != 0) return errno;
  constexpr std::array<tcflag_t, 4> sizes{CS5, CS6, CS7, CS8};
  settings.c_iflag = IGNBRK | (line.parity != Parity::none ? INPCK : 0);
  settings.c_oflag = settings.c_lflag = 0;
  settings.c_cflag = CREAD | CLOCAL | BOTHER | sizes.at(line.data_bits - 5) |
                     (line.stop_bits == 2 ? CSTOPB : 0) |
                     (line.parity != Parity::none ? PARENB : 0) |
                     (line.parity == Parity::odd ? PARODD : 0) | (line.rts_cts ? CRTSCTS : 0);
  settings.c_ispeed = settings.c_ospeed = line.baud;
  settings.c_cc[VMIN] = 1;
  settings.c_cc[VTIME] = 0;
  if (ioctl(descriptor, TCSETS2, &settings) != 0) return errno;

  // A USB adapter may else hold bytes back for 16 ms. Not every driver knows of this.
  if (serial_struct serial{}; ioctl(descriptor, TIOCGSERIAL, &serial) == 0) {
    serial.flags |= ASYNC_LOW_LATENCY;
    ioctl(descriptor, TIOCSSERIAL, &serial);
  }
  return 0;
}

}  // namespace tactus::io
