#pragma once

#include <tactus/sdk.hpp>

namespace tactus::io {

PackageEntry csv_reader_component();
PackageEntry csv_writer_component();
PackageEntry byte_reader_component();
PackageEntry byte_writer_component();
PackageEntry serial_component();
PackageEntry tcp_client_component();
PackageEntry tcp_server_component();
PackageEntry udp_receiver_component();
PackageEntry udp_sender_component();

}  // namespace tactus::io
