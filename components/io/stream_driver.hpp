#pragma once

#include <list>

#include <tactus/device/descriptor.hpp>
#include <tactus/device/driver.hpp>

#include "bytes.hpp"

namespace tactus::io {

/// A driver for streams of bytes in both directions: one for a serial port or a TCP client, and
/// any number for a server. Neither direction ever waits for the other.
class StreamDriver : public device::Driver {
public:
  Input<Any> in{this, "in", "Bytes or text to send", bytes_or_text(true)};
  Output<Bytes> out{this,
                    "out",
                    "What is received, stamped as it comes",
                    {.max_elements = piece_bytes, .buffer = 256}};
  Counter unsent{this,
                 "unsent_bytes",
                 "Bytes for which there was no connection, or one too slow",
                 {.loss = true}};

  void drain() override;

protected:
  /// `descriptor` does not block. `name` is for messages.
  void add_stream(device::Descriptor descriptor, std::string name);
  /// Makes this a server, which `accept` is called for, and which outlasts its streams.
  void listen_on(device::Descriptor listener);
  virtual void accept(int /*listener*/) {}
  /// Waits until a socket's connection is made or has failed. False on a time-out or a stop.
  bool wait_until_writable(int descriptor, Duration timeout);
  std::size_t stream_count() const { return streams_.size(); }

  void close() override;

private:
  static constexpr std::size_t piece_bytes = 4096;
  /// How far a server's client may fall behind before it is dropped.
  static constexpr std::size_t most_waiting_bytes = std::size_t{16} << 20;

  struct Stream {
    device::Descriptor descriptor;
    std::string name;
    std::string outbox{};
    bool awaits_room = false;
    bool silent = false;  ///< It will send no more, but may still read.
  };

  void serve() override;
  void idle() override;
  void watch(int operation, int descriptor, std::uint32_t events, Stream* stream);
  void watch(Stream& stream);
  bool takes_input() const;
  bool take_input();
  // These return why the stream is lost, or nothing.
  std::string receive(Stream& stream, bool broken);
  std::string send(Stream& stream);
  void lose(Stream& stream, const std::string& why);

  device::Descriptor poller_;
  device::Descriptor listener_;
  std::list<Stream> streams_;
};

}  // namespace tactus::io
