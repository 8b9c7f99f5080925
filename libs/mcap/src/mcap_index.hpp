#pragma once

#include "index.hpp"

namespace tactus::mcap {

/// Takes what it can from the summary, and scans the rest of the file.
Index index_mcap(InputFile& file);

}  // namespace tactus::mcap
