#include "stream_driver.hpp"

#include <poll.h>
#include <sys/epoll.h>
#include <sys/socket.h>

namespace tactus::io {
namespace {

std::string words_for(int error) { return std::generic_category().message(error); }

/// To a socket with no SIGPIPE, which would stop the run.
ssize_t write_some(int descriptor, std::string_view bytes) {
  const ssize_t count = ::send(descriptor, bytes.data(), bytes.size(), MSG_NOSIGNAL);
  return count < 0 && errno == ENOTSOCK ? ::write(descriptor, bytes.data(), bytes.size()) : count;
}

}  // namespace

void StreamDriver::watch(int operation, int descriptor, std::uint32_t events, Stream* stream) {
  if (!poller_) poller_ = device::Descriptor{epoll_create1(EPOLL_CLOEXEC)};
  epoll_event event{events, {stream}};
  if (epoll_ctl(poller_.get(), operation, descriptor, &event) != 0)
    throw device::failure("cannot wait for the device", errno);
}

void StreamDriver::watch(Stream& stream) {
  watch(EPOLL_CTL_MOD, stream.descriptor.get(),
        (stream.silent ? 0U : EPOLLIN) | (stream.awaits_room ? EPOLLOUT : 0U), &stream);
}

void StreamDriver::add_stream(device::Descriptor descriptor, std::string name) {
  Stream& stream = streams_.emplace_back(Stream{std::move(descriptor), std::move(name)});
  watch(EPOLL_CTL_ADD, stream.descriptor.get(), EPOLLIN, &stream);
}

void StreamDriver::listen_on(device::Descriptor listener) {
  listener_ = std::move(listener);
  watch(EPOLL_CTL_ADD, listener_.get(), EPOLLIN, nullptr);
}

bool StreamDriver::wait_until_writable(int descriptor, Duration timeout) {
  watch(EPOLL_CTL_ADD, descriptor, EPOLLOUT, nullptr);
  bool writable = false;
  for (const Time end = now() + timeout; !writable && running() && now() < end;)
    writable = wait_for_file(poller_.get(), end - now());
  watch(EPOLL_CTL_DEL, descriptor, 0, nullptr);
  return writable;
}

void StreamDriver::close() {
  for (const Stream& stream : streams_) unsent += stream.outbox.size();
  streams_.clear();
  listener_ = {};
}

/// A command that is sent long after it was given may do harm.
void StreamDriver::idle() {
  while (in.try_read()) unsent += in.element_count();
  if (!out.wired() && in.wired() && in.ended()) finish();
}

void StreamDriver::serve() {
  const bool more = take_input();
  const bool all_sent = std::ranges::none_of(streams_, &Stream::awaits_room);
  if (!out.wired() && in.wired() && in.ended() && all_sent) return finish();
  if (!wait_for_file(poller_.get(), more ? Duration{} : forever)) return void(take_input());

  std::array<epoll_event, 16> events{};
  const int count = epoll_wait(poller_.get(), events.data(), events.size(), 0);
  for (const epoll_event& event : std::span{events}.first(std::max(count, 0))) {
    auto* stream = static_cast<Stream*>(event.data.ptr);
    if (stream == nullptr) {
      accept(listener_.get());
      continue;
    }
    std::string why = (event.events & ~EPOLLOUT) != 0
                          ? receive(*stream, (event.events & (EPOLLHUP | EPOLLERR)) != 0)
                          : "";
    if (why.empty() && stream->awaits_room) why = send(*stream);
    if (!why.empty()) lose(*stream, why);
  }
}

/// With one stream, what it cannot take yet waits on the wire, whose reader says what happens then.
bool StreamDriver::takes_input() const { return listener_ || !streams_.front().awaits_room; }

/// True if it has stopped only to let the streams have their turn.
bool StreamDriver::take_input() {
  constexpr int most_at_once = 1024;  // A flood must not keep it from receiving.
  for (int taken = 0; taken < most_at_once; ++taken) {
    if (!takes_input() || !in.try_read()) return false;
    if (streams_.empty()) unsent += in.element_count();
    for (auto next = streams_.begin(); next != streams_.end();) {
      Stream& stream = *next++;
      const bool too_slow = stream.outbox.size() > most_waiting_bytes;
      stream.outbox += bytes_of(in);
      if (const std::string why = too_slow             ? "it does not keep up"
                                  : stream.awaits_room ? ""
                                                       : send(stream);
          !why.empty())
        lose(stream, why);
    }
  }
  return true;
}

std::string StreamDriver::receive(Stream& stream, bool broken) {
  Draft<Bytes> piece = out.borrow(piece_bytes);
  const ssize_t count = ::read(stream.descriptor.get(), piece.element_data(), piece_bytes);
  if (count < 0) return errno == EAGAIN || errno == EINTR ? "" : words_for(errno);
  if (count > 0) {
    piece.shrink(static_cast<std::size_t>(count));
    piece.publish(perceived());
    return {};
  }
  if (broken || !listener_ || !in.wired()) return "the other end has closed it";
  stream.silent = true;  // As netcat is, at the end of its input.
  watch(stream);
  return {};
}

std::string StreamDriver::send(Stream& stream) {
  const ssize_t count = write_some(stream.descriptor.get(), stream.outbox);
  if (count < 0 && errno != EAGAIN && errno != EINTR) return words_for(errno);
  stream.outbox.erase(0, std::max<ssize_t>(count, 0));
  if (std::exchange(stream.awaits_room, !stream.outbox.empty()) != !stream.outbox.empty())
    watch(stream);
  return {};
}

void StreamDriver::lose(Stream& stream, const std::string& why) {
  if (!listener_)
    throw device::Unavailable{stream.name + " is lost (" + why +
                              "); check the cable and the other end"};
  inform(stream.name + " has gone: " + why);
  unsent += stream.outbox.size();
  streams_.remove_if([&](const Stream& each) { return &each == &stream; });
}

/// What is left gets a second to go out.
void StreamDriver::drain() {
  const auto end = std::chrono::steady_clock::now() + std::chrono::seconds{1};
  for (Stream& stream : streams_) {
    while (!stream.outbox.empty() && std::chrono::steady_clock::now() < end &&
           send(stream).empty()) {
      pollfd room{stream.descriptor.get(), POLLOUT, 0};
      poll(&room, 1, 20);
    }
  }
}

}  // namespace tactus::io
