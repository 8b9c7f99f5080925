#include <fcntl.h>
#include <sys/file.h>

#include "components.hpp"
#include "serial_line.hpp"
#include "stream_driver.hpp"

namespace tactus::io {
namespace {

class Serial : public StreamDriver {
public:
  Property<std::string> path{this,
                             "device",
                             {},
                             "Such as /dev/ttyUSB0. A name under /dev/serial/by-id stays the same "
                             "when it is plugged in again",
                             {.fixed = true, .required = true}};
  Property<int> baud{
      this, "baud", 115200, "Bits a second", {.min = 50, .max = 20'000'000, .fixed = true}};
  Property<int> data_bits{
      this, "data_bits", 8, "Bits in a character", {.min = 5, .max = 8, .fixed = true}};
  Choice<Parity> parity{this, "parity", {"none", "even", "odd"}, "The parity bit", {.fixed = true}};
  Property<int> stop_bits{
      this, "stop_bits", 1, "Bits after a character", {.min = 1, .max = 2, .fixed = true}};
  Property<bool> rts_cts{
      this, "rts_cts", false, "Flow control by those two lines", {.fixed = true}};

private:
  std::string open() override {
    device::Descriptor port{::open(path->c_str(), O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC)};
    // Two readers would each get a part of the bytes.
    if (!port || flock(port.get(), LOCK_EX | LOCK_NB) != 0)
      throw device::cannot_open(*path, errno, "dialout");
    const int error = set_line(port.get(), {baud, data_bits, parity, stop_bits, rts_cts});
    if (error == ENOTTY)
      throw Error(*path + " is no serial port; to play a file, use io.byte_reader");
    if (error != 0)
      throw device::failure("cannot set " + *path + " to " + std::to_string(baud) + " baud", error);
    add_stream(std::move(port), *path);
    return *path;
  }
};

}  // namespace

PackageEntry serial_component() {
  return component<Serial>(
      "serial",
      "A serial port, in and out. It reconnects by itself. Wire a decoder such as gnss.nmea to it");
}

}  // namespace tactus::io
