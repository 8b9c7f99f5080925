#include "components.hpp"

TACTUS_PACKAGE("sim", tactus::sim::vehicle_component())
