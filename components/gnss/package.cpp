#include "components.hpp"

using namespace tactus::gnss;

TACTUS_PACKAGE("gnss", nmea_component(), nmea_reader_component(), clock_component(),
               to_local_component(), to_geodetic_component())
