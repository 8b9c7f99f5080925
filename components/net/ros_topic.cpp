#include "ros_topic.hpp"

#include <fmt/core.h>

#include <tactus/text/strings.hpp>

namespace tactus::net {

bool is_topic_name(std::string_view name) {
  constexpr std::size_t longest = 200;
  if (name.starts_with('/')) name.remove_prefix(1);
  char before = '/';
  for (const char c : name) {
    const bool is_letter = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
    if (!is_letter && (before == '/' || (c != '/' && !text::is_digit(c)))) return false;
    before = c;
  }
  return before != '/' && name.size() <= longest;
}

Topic ros_topic(std::string_view name, std::string_view message, RosQos qos, int depth) {
  if (depth == 0) depth = qos == RosQos::standard ? 10 : qos == RosQos::sensor_data ? 5 : 1;
  return {fmt::format("rt{}{}", name.starts_with('/') ? "" : "/", name),
          fmt::format("{}::msg::dds_::{}_", message.substr(0, message.find('/')),
                      message.substr(message.rfind('/') + 1)),
          qos != RosQos::sensor_data, qos == RosQos::transient_local, depth};
}

}  // namespace tactus::net
