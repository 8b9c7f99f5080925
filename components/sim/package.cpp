#include "components.hpp"

TACTUS_PACKAGE("sim", tactus::sim::vehicle_component(), tactus::sim::path_follower_component(),
               tactus::sim::camera_component(), tactus::sim::scene_component(),
               tactus::sim::radar_component(), tactus::sim::lidar_component(),
               tactus::sim::ultrasonic_component())
