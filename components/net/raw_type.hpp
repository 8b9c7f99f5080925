#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>

#include <tactus/dds/domain.hpp>

struct ddsi_domaingv;  // NOLINT(*-identifier-naming): Cyclone's.
struct ddsi_serdata;   // NOLINT(*-identifier-naming): Cyclone's.

// A DDS type under any name, whose samples are their serialised bytes. Cyclone checks nothing of
// them, so that a malformed one reaches us and can be counted.
namespace tactus::net {

using ByteSpan = std::span<const std::byte>;

/// What `dds_write` takes. The parts are joined, and begin with CDR's four bytes of encapsulation.
struct RawParts {
  ByteSpan head;
  ByteSpan body;
};

/// What was received. It may outlive its reader and its domain.
class RawMessage {
public:
  /// Takes over the reference that `dds_takecdr` gave.
  RawMessage(ddsi_serdata* data, std::uint64_t writer);

  /// Padded to a multiple of four.
  ByteSpan bytes() const;
  /// The handle under which the reader knows the writer.
  std::uint64_t writer() const { return writer_; }

private:
  std::unique_ptr<ddsi_serdata, void (*)(ddsi_serdata*)> data_;
  std::uint64_t writer_;
};

dds::Entity make_raw_topic(const dds::Domain& domain, const std::string& name,
                           const std::string& type_name);

/// Cyclone's own record of the domain, to which only a type of one's own leads.
const ddsi_domaingv* insides_of(const dds::Domain& domain);

}  // namespace tactus::net
