#pragma once

#include "envelope.hpp"
#include "sample_guard.hpp"

namespace tactus::net {

/// A message, or the sample in it, is larger than the limit.
class Oversized : public Error {
public:
  Oversized(std::size_t size, std::size_t limit);
};

/// Turns samples of one type into the bodies of messages, and back. A body is the CDR that a
/// recording would hold, so no padding leaves the machine. Results are valid until the next call.
class SampleCodec {
public:
  explicit SampleCodec(const TypePtr& type);

  const std::string& layout() const { return layout_; }
  std::uint64_t fingerprint() const { return fingerprint_; }

  /// Fills in what the envelope says of the sample. Throws `Oversized`.
  ByteSpan pack(const ros::SampleView& sample, Compression compression, Envelope& envelope);
  /// Takes a whole message with this codec's fingerprint. Throws `Oversized` before it would expand
  /// a body beyond `limit`, and `Error` for one that is malformed.
  ros::SampleView unpack(ByteSpan message, std::size_t limit);

private:
  std::string layout_;
  std::uint64_t fingerprint_;
  std::unique_ptr<ros::Encoder> encoder_;
  std::unique_ptr<ros::Decoder> decoder_;
  SampleGuard guard_;
  bool has_bools_;
  std::vector<std::byte> encoded_;
  std::vector<std::byte> room_;
};

}  // namespace tactus::net
