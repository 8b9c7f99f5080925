#include "components.hpp"

using namespace tactus::io;

TACTUS_PACKAGE("io", csv_reader_component(), csv_writer_component(), byte_reader_component(),
               byte_writer_component(), serial_component(), tcp_client_component(),
               tcp_server_component(), udp_receiver_component(), udp_sender_component())
