#pragma once

#include "index.hpp"

namespace tactus::mcap {

/// Takes the index at the end of the bag if it is sound, and else hops from chunk to chunk.
Index index_bag(InputFile& file);

}  // namespace tactus::mcap
