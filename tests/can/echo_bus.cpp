// Preloaded into `tactus` in place of the kernel's CAN layer. The interface "echo0" returns each
// frame that is sent on it, and is down while the working directory has a file "down".

#include <cstdarg>
#include <string_view>

#include <linux/can/raw.h>
#include <net/if.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/un.h>
#include <unistd.h>

#pragma GCC visibility push(default)
extern "C" {

unsigned if_nametoindex(const char* name) noexcept { return std::string_view{name} == "echo0"; }

int socket(int domain, int type, int protocol) noexcept {
  if (domain == PF_CAN) return socket(AF_UNIX, SOCK_DGRAM, 0);
  return static_cast<int>(syscall(SYS_socket, domain, type, protocol));
}

int setsockopt(int fd, int level, int option, const void* value, socklen_t size) noexcept {
  if (level == SOL_CAN_RAW) return 0;
  return static_cast<int>(syscall(SYS_setsockopt, fd, level, option, value, size));
}

int bind(int fd, const sockaddr* address, socklen_t size) noexcept {
  if (address->sa_family != AF_CAN) return static_cast<int>(syscall(SYS_bind, fd, address, size));
  const sockaddr_un own{AF_UNIX, "echo0"};
  const auto* name = reinterpret_cast<const sockaddr*>(&own);
  unlink(own.sun_path);
  return bind(fd, name, sizeof own) != 0 ? -1 : connect(fd, name, sizeof own);
}

int ioctl(int fd, unsigned long request, ...) noexcept {
  std::va_list arguments;
  va_start(arguments, request);
  void* argument = va_arg(arguments, void*);
  va_end(arguments);
  if (request != SIOCGIFFLAGS) return static_cast<int>(syscall(SYS_ioctl, fd, request, argument));
  static_cast<ifreq*>(argument)->ifr_flags = access("down", F_OK) == 0 ? 0 : IFF_UP;
  return 0;
}
}
#pragma GCC visibility pop
