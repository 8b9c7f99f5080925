#include "components.hpp"

using namespace tactus::core;

TACTUS_PACKAGE("core", signal_component(), gain_component(), sink_component())
