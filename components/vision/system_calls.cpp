#include "system_calls.hpp"

#include <cerrno>

#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

namespace tactus::vision {

int SystemCalls::open(const std::string& path) {
  return ::open(path.c_str(), O_RDWR | O_NONBLOCK | O_CLOEXEC | O_NOCTTY);
}

void SystemCalls::close(int descriptor) { ::close(descriptor); }

bool SystemCalls::ioctl(int descriptor, unsigned long request, void* argument) {
  while (::ioctl(descriptor, request, argument) < 0) {
    if (errno != EINTR) return false;
  }
  return true;
}

void* SystemCalls::map(int descriptor, std::size_t length, std::size_t offset) {
  void* address = mmap(nullptr, length, PROT_READ | PROT_WRITE, MAP_SHARED, descriptor,
                       static_cast<off_t>(offset));
  return address == MAP_FAILED ? nullptr : address;
}

void SystemCalls::unmap(void* address, std::size_t length) { munmap(address, length); }

SystemCalls& kernel() {
  static SystemCalls calls;
  return calls;
}

}  // namespace tactus::vision
