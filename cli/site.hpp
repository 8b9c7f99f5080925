#pragma once

#include "cli/commands.hpp"
#include "engine/hosts/site.hpp"

namespace tactus::cli {

/// Without the keys, which `keys_for` reads. Both throw `UsageError`.
engine::Site site_for(const SiteArguments& arguments);
dds::Keys keys_for(const SiteArguments& arguments);

}  // namespace tactus::cli
