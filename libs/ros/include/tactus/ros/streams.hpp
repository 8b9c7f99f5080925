#pragma once

#include <functional>
#include <string_view>

#include <tactus/mcap/records.hpp>

namespace tactus::ros {

/// Is told now and then which part of the work is done, from 0 to 1. May be empty.
using Progress = std::function<void(double done)>;

/// The topic that `name` means, with or without its leading slash. Throws `tactus::Error` with a
/// suggestion if there is none.
std::string find_stream(const std::vector<mcap::Channel>& channels, std::string_view name);

}  // namespace tactus::ros
