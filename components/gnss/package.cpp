#include "components.hpp"

TACTUS_PACKAGE("gnss", tactus::gnss::to_local_component(), tactus::gnss::to_geodetic_component())
