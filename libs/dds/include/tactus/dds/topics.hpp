#pragma once

#include <functional>
#include <memory>
#include <span>

#include <tactus/dds/domain.hpp>
#include <tactus/time.hpp>

struct ddsi_serdata;  // NOLINT(readability-identifier-naming): Cyclone's name.

// Topics of plain bytes. A writer or reader must not outlive its domain.
namespace tactus::dds {

using ByteSpan = std::span<const std::byte>;

struct Delivery {
  bool reliable = true;
  /// How many packets a writer keeps for sending again; 0 for all that are not acknowledged.
  int depth = 0;
  /// How long a write may wait for readers that are 2 MB behind.
  Duration patience{};
};

/// What one `write` sent. The spans hold for as long as any copy of it, and are aligned to 4 bytes.
struct Packet {
  ByteSpan head;
  ByteSpan data;
  ByteSpan elements;
  std::shared_ptr<ddsi_serdata> memory;
};

class Writer {
public:
  Writer(const Domain& domain, const std::string& topic, Delivery delivery);

  /// Any thread. False if there was no room in time.
  bool write(ByteSpan head, ByteSpan data = {}, ByteSpan elements = {}) const;
  std::size_t readers() const;

private:
  Entity topic_;
  Entity writer_;
};

class Reader {
public:
  /// Comes on a thread that all readers of the domain share, so it must not wait, write reliably
  /// or throw. No call is under way once the reader has been destroyed.
  using Handler = std::function<void(Packet)>;

  Reader(const Domain& domain, const std::string& topic, Delivery delivery, Handler handler);
  Reader(const Reader&) = delete;
  Reader& operator=(const Reader&) = delete;
  ~Reader() = default;

private:
  static void take_all(std::int32_t reader, void* self);

  Handler handler_;
  Entity topic_;
  Entity reader_;
};

}  // namespace tactus::dds
