#pragma once

#include <cstddef>
#include <string>

namespace tactus::vision {

/// All that a camera asks of the kernel, so that tests can stand in for it. Failures set `errno`.
class SystemCalls {
public:
  virtual ~SystemCalls() = default;

  /// Not blocking. -1 on failure.
  virtual int open(const std::string& path);
  virtual void close(int descriptor);
  virtual bool ioctl(int descriptor, unsigned long request, void* argument);
  /// Null on failure.
  virtual void* map(int descriptor, std::size_t length, std::size_t offset);
  virtual void unmap(void* address, std::size_t length);
};

SystemCalls& kernel();

}  // namespace tactus::vision
