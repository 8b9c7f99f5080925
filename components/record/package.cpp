#include "components.hpp"

TACTUS_PACKAGE("record", tactus::record::recorder_component(), tactus::record::player_component())
