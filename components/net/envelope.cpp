#include "envelope.hpp"

#include <cstring>

#include <fmt/core.h>

#include <tactus/error.hpp>

namespace tactus::net {

Envelope Envelope::of(ByteSpan message) {
  Envelope envelope;
  if (message.size() < sizeof envelope)
    throw Error(fmt::format("it has only {} bytes", message.size()));
  std::memcpy(&envelope, message.data(), sizeof envelope);
  if (envelope.version != Envelope{}.version) {
    throw Error(fmt::format("it is of version {}, not {}; run the same Tactus on both sides",
                            envelope.version, Envelope{}.version));
  }
  if (envelope.purpose > Purpose::end || envelope.number > INT64_MAX)
    throw Error("its envelope is damaged");
  return envelope;
}

Topic stream_topic(const std::string& name, bool reliable) {
  return {(reliable ? "tactus/net/reliable/" : "tactus/net/best_effort/") + name,
          "tactus::Envelope", reliable};
}

}  // namespace tactus::net
