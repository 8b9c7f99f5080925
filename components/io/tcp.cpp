#include <netinet/in.h>
#include <netinet/tcp.h>

#include "components.hpp"
#include "sockets.hpp"
#include "stream_driver.hpp"

namespace tactus::io {
namespace {

/// Small writes go at once, and a peer whose cable is pulled is noticed within about 10 s.
void tune_connection(int socket) {
  set_option(socket, IPPROTO_TCP, TCP_NODELAY, 1);
  set_option(socket, SOL_SOCKET, SO_KEEPALIVE, 1);
  set_option(socket, IPPROTO_TCP, TCP_KEEPIDLE, 4);
  set_option(socket, IPPROTO_TCP, TCP_KEEPINTVL, 2);
  set_option(socket, IPPROTO_TCP, TCP_KEEPCNT, 3);
}

class TcpClient : public StreamDriver {
public:
  Property<std::string> host{
      this, "host", "127.0.0.1", "The server's name or address", {.fixed = true}};
  Property<int> port{this,
                     "port",
                     1,
                     "The server's port",
                     {.min = 1, .max = 65535, .fixed = true, .required = true}};

private:
  std::string open() override {
    std::string failure;
    for (const Address& address : look_up(*host, port)) {
      device::Descriptor socket = open_socket(address, SOCK_STREAM);
      const int error = connect_to(socket.get(), address);
      if (error == 0) {
        tune_connection(socket.get());
        add_stream(std::move(socket), address.text());
        return address.text();
      }
      if (failure.empty())
        failure = device::failure("cannot connect to " + address.text(), error).what();
    }
    throw device::Unavailable{failure + "; check that the server runs, and the address and port"};
  }

  int connect_to(int socket, const Address& address) {
    if (connect(socket, address.get(), address.size) != 0 && errno != EINPROGRESS) return errno;
    if (!wait_until_writable(socket, std::chrono::seconds{3})) return ETIMEDOUT;
    int error = 0;
    socklen_t size = sizeof error;
    getsockopt(socket, SOL_SOCKET, SO_ERROR, &error, &size);
    // With nobody on a local port, the kernel may pick that very port for us, and join it to
    // itself.
    Address own;
    const bool to_itself =
        getsockname(socket, own.get(), &own.size) == 0 && own.text() == address.text();
    return to_itself ? ECONNREFUSED : error;
  }
};

class TcpServer : public StreamDriver {
public:
  Property<std::string> address{this,
                                "address",
                                "127.0.0.1",
                                "Where it listens. With 0.0.0.0, anyone on the network can connect",
                                {.fixed = true}};
  Property<int> port{this,
                     "port",
                     0,
                     "0 takes a free one, and says which",
                     {.min = 0, .max = 65535, .fixed = true, .required = true}};
  Property<int> clients{this,
                        "clients",
                        16,
                        "How many may be connected; one more is turned away",
                        {.min = 1, .max = 500}};

private:
  std::string open() override {
    const Address wanted = look_up(*address, port).front();
    device::Descriptor socket = open_socket(wanted, SOCK_STREAM);
    set_option(socket.get(), SOL_SOCKET, SO_REUSEADDR, 1);
    const std::string name = bind_socket(socket.get(), wanted).text();
    if (listen(socket.get(), SOMAXCONN) != 0)
      throw device::failure("cannot listen on " + name, errno);
    listen_on(std::move(socket));
    inform("listening on " + name);
    return name;
  }

  void accept(int listener) override {
    Address peer;
    device::Descriptor socket{
        accept4(listener, peer.get(), &peer.size, SOCK_NONBLOCK | SOCK_CLOEXEC)};
    if (!socket && (errno == EMFILE || errno == ENFILE))
      throw device::failure("cannot take a client", errno);
    if (!socket) return;
    if (std::cmp_greater_equal(stream_count(), *clients))
      return warn(peer.text() + " is turned away; raise 'clients'");
    tune_connection(socket.get());
    add_stream(std::move(socket), peer.text());
    inform(peer.text() + " has connected");
  }
};

}  // namespace

PackageEntry tcp_client_component() {
  return component<TcpClient>(
      "tcp_client",
      "Connects to a TCP server, and receives and sends bytes. It reconnects by itself");
}

PackageEntry tcp_server_component() {
  return component<TcpServer>(
      "tcp_server",
      "Listens for TCP clients. It passes on what any of them sends, and sends its input to all");
}

}  // namespace tactus::io
