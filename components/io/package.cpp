#include "components.hpp"

TACTUS_PACKAGE("io", tactus::io::csv_reader_component(), tactus::io::csv_writer_component())
