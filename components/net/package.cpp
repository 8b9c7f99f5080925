#include "components.hpp"

TACTUS_PACKAGE("net", tactus::net::sender_component(), tactus::net::receiver_component(),
               tactus::net::ros_publisher_component(), tactus::net::ros_subscriber_component())
