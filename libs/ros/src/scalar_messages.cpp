#include <tactus/types/basic.hpp>

#include "standard_messages.hpp"

namespace tactus::ros {
namespace {

template <class T>
void read_scalar(PayloadReader& in, SampleBuffer& sample) {
  if constexpr (std::is_same_v<T, Text>) {
    const std::string_view value = in.string();
    sample.borrow(value.data(), value.size());
  } else if constexpr (std::is_same_v<T, Time>) {
    sample.as<Time>() = in.time();
  } else if constexpr (std::is_same_v<T, bool>) {
    sample.as<bool>() = in.number<std::uint8_t>() != 0;
  } else {
    sample.as<T>() = in.number<T>();
  }
}

template <class T>
void write_scalar(const SampleView& sample, CdrWriter& out) {
  if constexpr (std::is_same_v<T, Text>) {
    out.string({static_cast<const char*>(sample.elements), sample.element_count});
  } else if constexpr (std::is_same_v<T, bool>) {
    out.number(struct_of<std::uint8_t>(sample) != 0);
  } else {
    out.put(sample.data, sizeof(T), sizeof(T));
  }
}

template <class T>
StandardMessage foreign_scalar(const std::string& name) {
  const std::string item = std::is_same_v<T, Text> ? "string" : type_of<T>()->name();
  return {"std_msgs/msg/" + name, item + " data\n", type_of<T>(), read_scalar<T>};
}

template <class T>
StandardMessage scalar(const std::string& name) {
  StandardMessage message = foreign_scalar<T>(name);
  message.write = write_scalar<T>;
  message.read_own = read_scalar<T>;
  return message;
}

}  // namespace

std::vector<StandardMessage> scalar_messages() {
  return {scalar<bool>("Bool"),
          scalar<std::int8_t>("Int8"),
          scalar<std::uint8_t>("UInt8"),
          scalar<std::int16_t>("Int16"),
          scalar<std::uint16_t>("UInt16"),
          scalar<std::int32_t>("Int32"),
          scalar<std::uint32_t>("UInt32"),
          scalar<std::int64_t>("Int64"),
          scalar<std::uint64_t>("UInt64"),
          scalar<float>("Float32"),
          scalar<double>("Float64"),
          scalar<Text>("String"),
          foreign_scalar<std::int8_t>("Byte"),  // Signed in ROS 1 only.
          foreign_scalar<std::uint8_t>("Byte"),
          foreign_scalar<std::uint8_t>("Char"),
          foreign_scalar<Time>("Time")};
}

}  // namespace tactus::ros
