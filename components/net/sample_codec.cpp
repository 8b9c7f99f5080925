#include "sample_codec.hpp"

#include <fmt/core.h>

#include "layout.hpp"

namespace tactus::net {
namespace {

bool holds_bools(const Type& type) {
  const auto is_or_holds = [](const Field& field) {
    return field.kind == Kind::boolean || (field.type && holds_bools(*field.type));
  };
  return std::ranges::any_of(type.fields(), is_or_holds) ||
         (type.elements() != nullptr && is_or_holds(*type.elements()));
}

}  // namespace

Oversized::Oversized(std::size_t size, std::size_t limit)
    : Error(fmt::format("its {} bytes are over the limit of {}", size, limit)) {}

SampleCodec::SampleCodec(const TypePtr& type)
    : layout_(layout_of(*type)),
      fingerprint_(fingerprint_of(layout_)),
      encoder_(ros::Encoder::create(type)),
      decoder_(ros::Decoder::create(encoder_->channel())),
      guard_(*type),
      has_bools_(holds_bools(*type)) {}

ByteSpan SampleCodec::pack(const ros::SampleView& sample, Compression compression,
                           Envelope& envelope) {
  encoder_->encode(sample, encoded_);
  if (encoded_.size() > largest_message) throw Oversized(encoded_.size(), largest_message);
  const ByteSpan packed = compress(compression, encoded_, room_);
  const ByteSpan body = packed.empty() ? encoded_ : packed;
  envelope.compression = packed.empty() ? Compression::none : compression;
  envelope.layout = fingerprint_;
  envelope.timestamp = sample.timestamp;
  envelope.body_size = static_cast<std::uint32_t>(body.size());
  envelope.plain_size = static_cast<std::uint32_t>(encoded_.size());
  return body;
}

ros::SampleView SampleCodec::unpack(ByteSpan message, std::size_t limit) {
  const Envelope envelope = Envelope::of(message);
  const ByteSpan rest = message.subspan(sizeof envelope);
  if ((std::size_t{envelope.body_size} + 3) / 4 != (rest.size() + 3) / 4 ||
      envelope.body_size > rest.size())
    throw Error(fmt::format("it claims {} bytes, and has {}", envelope.body_size, rest.size()));
  if (envelope.compression > Compression::zstd) throw Error("its compression is unknown");
  if (envelope.plain_size > limit) throw Oversized(envelope.plain_size, limit);

  ByteSpan plain = rest.first(envelope.body_size);
  bool sound = may_expand_to(envelope.compression, plain, envelope.plain_size);
  if (sound && envelope.compression != Compression::none) {
    room_.resize(envelope.plain_size);
    sound = expand(envelope.compression, std::exchange(plain, room_), room_);
  }
  if (!sound)
    throw Error(fmt::format("it does not hold the {} bytes that it claims", envelope.plain_size));
  const ros::SampleView sample =
      decoder_->decode({.publish_time = envelope.timestamp, .data = plain});
  if (has_bools_) {  // The decoder takes any byte for a bool, and gives 0 or 1.
    encoder_->encode(sample, encoded_);
    if (!std::ranges::equal(encoded_, plain))
      throw Error("it is not what a sender writes, as with a bool that is neither 0 nor 1");
  }
  guard_.check(sample);
  return sample;
}

}  // namespace tactus::net
