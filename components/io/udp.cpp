#include <netinet/in.h>
#include <poll.h>

#include <tactus/device/driver.hpp>

#include "bytes.hpp"
#include "components.hpp"
#include "sockets.hpp"

namespace tactus::io {
namespace {

class UdpReceiver : public device::Driver {
public:
  Output<Bytes> out{this,
                    "out",
                    "One sample for each datagram, with the kernel's time of reception",
                    {.buffer = 1024}};
  Property<std::string> address{
      this,
      "address",
      "127.0.0.1",
      "Where it listens: 0.0.0.0 for the whole network and its broadcasts, or a multicast group",
      {.fixed = true}};
  Property<int> port{this,
                     "port",
                     0,
                     "0 takes a free one, and says which",
                     {.min = 0, .max = 65535, .fixed = true, .required = true}};
  Property<std::string> interface{this,
                                  "interface",
                                  "lo",
                                  "On which a multicast group is joined, such as eth0",
                                  {.fixed = true}};
  Counter overflowed{
      this, "overflowed", "Datagrams that the kernel had no room for", {.loss = true}};

private:
  std::string open() override {
    Address wanted = look_up(*address, port).front();
    socket_ = open_socket(wanted, SOCK_DGRAM);
    set_option(socket_.get(), SOL_SOCKET, SO_RCVBUF,
               8 << 20);  // As far as net.core.rmem_max allows.
    set_option(socket_.get(), SOL_SOCKET, SO_TIMESTAMPNS, 1);
    set_option(socket_.get(), SOL_SOCKET, SO_RXQ_OVFL, 1);
    drops_seen_ = 0;
    if (wanted.is_multicast()) join(wanted);
    const std::string name = bind_socket(socket_.get(), wanted).text();
    inform("listening on " + name);
    return name;
  }

  void join(Address& group) {
    const bool is_ipv6 = group.family() == AF_INET6;
    const group_req request{interface_index(*interface), group.storage};
    if (is_ipv6) reinterpret_cast<sockaddr_in6*>(group.get())->sin6_scope_id = request.gr_interface;
    set_option(socket_.get(), SOL_SOCKET, SO_REUSEADDR, 1);
    // Else it would also hear the group on each interface on which another program has joined it.
    set_option(socket_.get(), is_ipv6 ? IPPROTO_IPV6 : IPPROTO_IP,
               is_ipv6 ? IPV6_MULTICAST_ALL : IP_MULTICAST_ALL, 0);
    if (!set_option(socket_.get(), is_ipv6 ? IPPROTO_IPV6 : IPPROTO_IP, MCAST_JOIN_GROUP, request))
      throw device::failure("cannot join " + *address + " on " + *interface, errno);
  }

  void serve() override {
    if (!wait_for_file(socket_.get())) return;
    for (int taken = 0; taken < 64 && receive(); ++taken) {
    }
  }

  bool receive() {
    iovec space{datagram_.data(), datagram_.size()};
    alignas(cmsghdr)
        std::array<char, CMSG_SPACE(sizeof(timespec)) + CMSG_SPACE(sizeof(std::uint32_t))>
            notes{};
    msghdr message{nullptr, 0, &space, 1, notes.data(), notes.size(), 0};
    const ssize_t size = recvmsg(socket_.get(), &message, 0);
    if (size < 0 && errno != EAGAIN && errno != EINTR)
      throw device::failure("cannot receive", errno);
    if (size < 0) return false;

    timespec stamp{};
    std::uint32_t drops = drops_seen_;
    for (cmsghdr* note = CMSG_FIRSTHDR(&message); note != nullptr;
         note = CMSG_NXTHDR(&message, note)) {
      if (note->cmsg_type == SCM_TIMESTAMPNS) std::memcpy(&stamp, CMSG_DATA(note), sizeof stamp);
      if (note->cmsg_type == SO_RXQ_OVFL) std::memcpy(&drops, CMSG_DATA(note), sizeof drops);
    }
    overflowed += drops - std::exchange(drops_seen_, drops);
    out.write({}, std::span{datagram_}.first(static_cast<std::size_t>(size)), perceived(stamp));
    return true;
  }

  void close() override { socket_ = {}; }

  device::Descriptor socket_;
  std::vector<std::uint8_t> datagram_ = std::vector<std::uint8_t>(65536);
  std::uint32_t drops_seen_ = 0;
};

class UdpSender : public Component {
public:
  Input<Any> in{this, "in", "Bytes or text; each sample is one datagram", bytes_or_text(false)};
  Property<std::string> host{this,
                             "host",
                             "127.0.0.1",
                             "A name, an address, a broadcast address or a multicast group",
                             {.fixed = true}};
  Property<int> port{this,
                     "port",
                     1,
                     "The receiver's port",
                     {.min = 1, .max = 65535, .fixed = true, .required = true}};
  Property<std::string> interface{
      this, "interface", "lo", "By which multicast leaves, such as eth0", {.fixed = true}};
  Property<int> hops{this,
                     "hops",
                     1,
                     "How far multicast goes: 1 stays on the local network",
                     {.min = 0, .max = 255, .fixed = true}};
  Counter unsent{this, "unsent", "Datagrams that could not be sent", {.loss = true}};

  void process() override {
    try {
      if (!socket_) open();
      if (socket_ && send()) return cause_.clear();
    } catch (const device::Unavailable& outage) {
      if (std::exchange(cause_, outage.what()) != outage.what()) warn(cause_);
    }
    ++unsent;
  }

  void stop() override { socket_ = {}; }

private:
  /// Twice a second at most, for a look-up takes its time.
  void open() {
    const auto present = std::chrono::steady_clock::now();
    if (present < next_try_) return;
    next_try_ = present + std::chrono::milliseconds{500};
    target_ = look_up(*host, port).front();
    device::Descriptor socket = open_socket(target_, SOCK_DGRAM);
    set_option(socket.get(), SOL_SOCKET, SO_BROADCAST, 1);
    if (target_.is_multicast() && target_.family() == AF_INET6) {
      set_option(socket.get(), IPPROTO_IPV6, IPV6_MULTICAST_IF, interface_index(*interface));
      set_option(socket.get(), IPPROTO_IPV6, IPV6_MULTICAST_HOPS, *hops);
    } else if (target_.is_multicast()) {
      set_option(socket.get(), IPPROTO_IP, IP_MULTICAST_IF,
                 ip_mreqn{{}, {}, static_cast<int>(interface_index(*interface))});
      set_option(socket.get(), IPPROTO_IP, IP_MULTICAST_TTL, *hops);
    }
    socket_ = std::move(socket);
  }

  bool send() {
    const auto once = [this] {
      return sendto(socket_.get(), in.element_data(), in.element_count(), 0, target_.get(),
                    target_.size) >= 0;
    };
    if (once()) return true;
    if (pollfd room{socket_.get(), POLLOUT, 0};
        errno == EAGAIN && poll(&room, 1, 100) > 0 && once())
      return true;
    if (errno == EMSGSIZE)
      throw device::Unavailable{"a sample is larger than the 64 kB of a datagram; use TCP"};
    const int error = errno;
    if (error == ENODEV) socket_ = {};  // The interface may come back under another number.
    throw device::failure("cannot send to " + target_.text(), error);
  }

  device::Descriptor socket_;
  Address target_;
  std::string cause_;
  std::chrono::steady_clock::time_point next_try_;
};

}  // namespace

PackageEntry udp_receiver_component() {
  return component<UdpReceiver>(
      "udp_receiver",
      "Receives UDP datagrams, unicast or multicast. For a sensor on the network, set 'address'");
}

PackageEntry udp_sender_component() {
  return component<UdpSender>("udp_sender", "Sends each sample as a UDP datagram");
}

}  // namespace tactus::io
