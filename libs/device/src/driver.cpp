#include <system_error>

#include <tactus/device/driver.hpp>

namespace tactus::device {

using namespace std::chrono_literals;

Unavailable failure(const std::string& what, int error) {
  return Unavailable{what + ": " + std::generic_category().message(error)};
}

Unavailable cannot_open(const std::string& path, int error, const std::string& group) {
  switch (error) {
    case ENOENT:
    case ENODEV:
    case ENXIO: return Unavailable{path + " is not there; plug the device in, or check its name"};
    case EACCES:
    case EPERM:
      return Unavailable{"you may not use " + path + "; join its group with 'sudo usermod -aG " +
                         group + " $USER', and log in again"};
    case EBUSY:
    case EWOULDBLOCK:
      return Unavailable{path + " is in use by another program; 'fuser -v " + path +
                         "' tells which"};
    default: return failure("cannot open " + path, error);
  }
}

void Driver::start() {
  if (run_.offline())
    throw Error(
        "it needs a device, which an offline run cannot wait for; run live, or --replay a "
        "recording");
  is_open_ = false;
  cause_.clear();
}

void Driver::process() {
  try {
    if (!is_open_) {
      const std::string name = open();
      is_open_ = true;
      if (!std::exchange(cause_, {}).empty()) inform(name + " is there now");
    }
    serve();
  } catch (const Unavailable& outage) {
    close();
    is_open_ = false;
    if (!running()) return;
    if (cause_.empty()) ++outages;
    if (std::exchange(cause_, outage.what()) != outage.what())
      warn(cause_ + ". Trying again meanwhile");
    idle();
    sleep_for(500ms);
  }
}

Time Driver::perceived(const timespec& stamp, clockid_t clock) const {
  timespec present{};
  clock_gettime(clock, &present);
  const Time received = perceived();
  // The diagram's clock is not the kernel's, so only the age carries over.
  const std::time_t seconds = stamp.tv_sec > 0 ? present.tv_sec - stamp.tv_sec : -1;
  if (seconds < 0 || seconds > 60) return received;
  return received -
         std::max<Duration>(
             std::chrono::seconds{seconds} + Duration{present.tv_nsec - stamp.tv_nsec}, 0s);
}

}  // namespace tactus::device
