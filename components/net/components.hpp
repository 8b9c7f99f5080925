#pragma once

#include <tactus/sdk.hpp>

namespace tactus::net {

PackageEntry sender_component();
PackageEntry receiver_component();
PackageEntry ros_publisher_component();
PackageEntry ros_subscriber_component();

}  // namespace tactus::net
