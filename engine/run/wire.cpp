#include "engine/run/wire.hpp"

#include "engine/run/node.hpp"

namespace tactus::engine {
namespace {

/// An output that nothing gives a type can never be written.
TypePtr type_of_port(const OutputSpec& port) {
  return port.carried ? port.carried : std::make_shared<Type>("none", 0, std::vector<Field>{});
}

}  // namespace

Stream::Stream(Node& producer, const OutputSpec& port, const PlannedStream& planned)
    : type(type_of_port(port)),
      buffer(*type, planned.buffer),
      node(producer),
      plan(planned),
      name(producer.name() + '.' + port.name),
      rate(planned.rate) {}

Wire* Stream::holder(std::uint64_t head) const {
  for (Wire* wire : guarded) {
    if (wire->cursor.reader() == Reader::never_skipping && wire->cursor.overfull(head)) return wire;
  }
  return nullptr;
}

Wire::Wire(const PlannedWire& planned, Stream& source, Node& consumer, InputSpec& port)
    : cursor(source.buffer, planned.reader, planned.spec.subsampling, source.node),
      plan(planned),
      from(source),
      to(consumer),
      input(port) {}

}  // namespace tactus::engine
