#include "settings.hpp"

#include "envelope.hpp"

namespace tactus::net {

void NetworkSettings::check() const {
  if (topic->empty()) topic.reject("is empty; give a name such as /imu");
  if (!is_topic_name(*topic))
    topic.reject("must be words of letters, digits and _ between slashes, such as /front/imu_2");
}

void StreamSettings::check() const {
  NetworkSettings::check();
  if (transport != Transport::multicast) return;
  if (!peers->empty()) peers.reject("has no use with multicast; name only the 'interface'");
  if (!network().multicasts())
    transport.reject("multicast needs an 'interface' such as eth0; on this machine alone, use udp");
}

Topic StreamSettings::stream(bool reliable) const {
  return stream_topic(topic->substr(topic->starts_with('/') ? 1 : 0), reliable);
}

}  // namespace tactus::net
