#include "connect_limit.hpp"

#include <condition_variable>
#include <filesystem>
#include <optional>

#include <arpa/inet.h>
#include <fcntl.h>
#include <netinet/tcp.h>
#include <sys/stat.h>

#include <tactus/device/descriptor.hpp>

namespace tactus::net {

using namespace std::chrono_literals;

namespace {

struct TcpSocket {
  ino_t inode = 0;
  bool connecting = false;
  sockaddr_in own{};
  sockaddr_in peer{};
};

/// Nothing unless it is a TCP socket with a peer.
std::optional<TcpSocket> tcp_socket(int descriptor) {
  TcpSocket found;
  tcp_info info{};
  struct stat status{};
  socklen_t info_size = sizeof info;
  socklen_t size = sizeof(sockaddr_in);
  // `getpeername` fails until the connection stands.
  if (getsockopt(descriptor, IPPROTO_TCP, TCP_INFO, &info, &info_size) != 0 ||
      getsockopt(descriptor, SOL_SOCKET, SO_PEERNAME, &found.peer, &size) != 0 ||
      getsockname(descriptor, reinterpret_cast<sockaddr*>(&found.own), &size) != 0 ||
      found.own.sin_family != AF_INET || fstat(descriptor, &status) != 0)
    return std::nullopt;
  found.inode = status.st_ino;
  found.connecting = info.tcpi_state == TCP_SYN_SENT;
  return found;
}

/// Through a copy, for the number may have gone to another socket meanwhile.
void abort_attempt(int descriptor, ino_t inode) {
  const device::Descriptor copy{fcntl(descriptor, F_DUPFD_CLOEXEC, 0)};
  const std::optional<TcpSocket> socket = tcp_socket(copy.get());
  if (socket && socket->inode == inode && socket->connecting) shutdown(copy.get(), SHUT_RDWR);
}

}  // namespace

ConnectLimit::ConnectLimit(const std::vector<std::string>& peers, int port)
    : port_(htons(static_cast<in_port_t>(port))), listens_(peers.empty()) {
  for (const std::string& peer : peers) places_.try_emplace({inet_addr(peer.c_str()), port_});
  thread_ = std::jthread{[this](const std::stop_token& stop) {
    std::mutex mutex;
    std::unique_lock lock{mutex};
    std::condition_variable_any pause;
    const auto stopped = [&] { return stop.stop_requested(); };
    while (!pause.wait_for(lock, stop, Clock::now() < hurry_until_ ? 2ms : 250ms, stopped)) look();
  }};
}

void ConnectLimit::look() {
  constexpr std::size_t most_places = 4096;
  if (places_.size() > most_places) places_.clear();  // Those still connected come back at once.
  const Clock::time_point now = Clock::now();
  std::error_code failed;
  for (std::filesystem::directory_iterator entry{"/proc/self/fd", failed}, end; entry != end;
       entry.increment(failed)) {
    const int descriptor = std::stoi(entry->path().filename());
    const std::optional<TcpSocket> socket = tcp_socket(descriptor);
    if (!socket) continue;
    const Place place{socket->peer.sin_addr.s_addr, socket->peer.sin_port};
    if (listens_ && socket->own.sin_port == port_) places_.try_emplace(place);
    const auto known = places_.find(place);
    if (!socket->connecting || known == places_.end()) continue;
    Trial& trial = known->second;
    if (now >= trial.ends + 1s) trial = {socket->inode, now + 250ms};
    if (socket->inode == trial.socket && now < trial.ends) continue;
    abort_attempt(descriptor, socket->inode);
    hurry_until_ = now + 100ms;
  }
}

}  // namespace tactus::net
