#pragma once

#include <tactus/mcap/reader.hpp>
#include <tactus/mcap/writer.hpp>

namespace tactus::mcap {

/// Is told now and then which share of the work is done, and 1 at the end. It may throw to stop.
using Progress = std::function<void(double done)>;
/// May change the record. Returns whether to keep it.
using MetadataFilter = std::function<bool(Metadata&)>;

/// Writes the metadata, the attachments, the selected channels, empty ones too, and the selected
/// messages by log time. Returns the number of messages. What is damaged is left out, and is in
/// the reader's `problems` afterwards. The writer stays open.
std::uint64_t copy(Reader& reader, Writer& writer, const Selection& selection = {},
                   const Progress& progress = {}, const MetadataFilter& keep = {});

}  // namespace tactus::mcap
