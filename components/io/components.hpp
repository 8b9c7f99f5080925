#pragma once

#include <tactus/sdk.hpp>

namespace tactus::io {

PackageEntry csv_reader_component();
PackageEntry csv_writer_component();

}  // namespace tactus::io
