#pragma once

#include <tactus/sdk.hpp>

#include "ros_topic.hpp"
#include "route.hpp"

// The properties that both ends of a connection have.
namespace tactus::net {

struct NetworkSettings {
  Component* owner;
  Property<std::string> topic{owner,
                              "topic",
                              {},
                              "A name such as /imu; give both sides the same",
                              {.fixed = true, .required = true}};
  Property<std::string> interface{
      owner,
      "interface",
      {},
      "To reach other machines, name the network, such as eth0. Without 'peers', they are then "
      "found by multicast. With neither, nothing leaves this machine",
      {.fixed = true}};
  Property<std::vector<std::string>> peers{
      owner,
      "peers",
      {},
      "The names or addresses of the other machines, to reach them with no multicast",
      {.fixed = true}};
  Property<int> domain{
      owner,
      "domain",
      0,
      "Only those with the same number meet. For ROS 2, set it to the nodes' ROS_DOMAIN_ID",
      {.min = 0, .max = dds::Network::highest_domain, .fixed = true}};

  /// Rejects what is wrong, with no look at the network.
  void check() const;
  dds::Network network() const { return {*interface, *peers, domain}; }
};

struct StreamSettings : NetworkSettings {
  Choice<Transport> transport{
      owner,
      "transport",
      {"udp", "multicast", "tcp"},
      "Give both sides the same. multicast sends one copy for all receivers, and needs "
      "'interface'. With tcp, the side without 'peers' listens and the others connect to it",
      {.fixed = true}};
  Property<int> port{owner,
                     "port",
                     7447,
                     "For tcp: the port of the side that listens",
                     {.min = 1, .max = 65535, .fixed = true}};
  InputPath keys{owner,
                 "keys",
                 "A file from 'tactus keys': encrypts, and shuts out all who lack a copy. Without "
                 "it, anyone on the network can read and send",
                 {.fixed = true}};

  void check() const;
  SharedDomain join() const { return net::join({network(), transport, port, *keys}); }
  Topic stream(bool reliable) const;
};

struct RosSettings : NetworkSettings {
  Choice<RosQos> qos{owner,
                     "qos",
                     {"default", "sensor_data", "transient_local"},
                     "default is reliable, sensor_data is best effort, and transient_local keeps "
                     "samples for those who come late. A subscriber with sensor_data hears all",
                     {.fixed = true}};

  SharedDomain join() const { return net::join({network()}); }
};

}  // namespace tactus::net
