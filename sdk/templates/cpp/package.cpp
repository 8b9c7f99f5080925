#include "smooth.hpp"

TACTUS_PACKAGE("@name@", tactus::component<Smooth>("smooth", "Exponential moving average"))
