#pragma once

#include <array>
#include <bit>

#include <tactus/dds/compression.hpp>

#include "endpoints.hpp"
#include "raw_type.hpp"

// What passes between net.sender and net.receiver.
namespace tactus::net {

using dds::Compression;

enum class Purpose : std::uint8_t {
  sample,
  mark,  ///< Tells the number of the next sample, so that a loss before the first is seen.
  end    ///< The same, and none will follow.
};

/// The start of each message, as it lies in memory. A sample's body follows it.
struct Envelope {
  std::array<std::uint8_t, 4> encapsulation{0, 1, 0, 0};  ///< Little-endian CDR.
  std::uint8_t version = 1;
  Purpose purpose = Purpose::sample;
  Compression compression = Compression::none;
  std::uint8_t reserved = 0;
  std::uint64_t sender = 0;  ///< Drawn anew at each start.
  std::uint64_t number = 0;  ///< Counts the sender's samples from 0.
  std::uint64_t layout = 0;  ///< The fingerprint of the type.
  Time timestamp{};
  std::uint32_t body_size = 0;
  std::uint32_t plain_size = 0;  ///< Of the body, once it is expanded.

  /// Throws `Error` if the message does not start with one.
  static Envelope of(ByteSpan message);
  ByteSpan bytes() const { return std::as_bytes(std::span{this, 1}); }
};
static_assert(sizeof(Envelope) == 48 && std::endian::native == std::endian::little);

/// A receiver reads both of a name's topics, so it need not know how the sender delivers.
/// Marks always take the reliable one.
Topic stream_topic(const std::string& name, bool reliable);

}  // namespace tactus::net
