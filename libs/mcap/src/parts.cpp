#include <charconv>

#include <fmt/core.h>

#include <tactus/mcap/parts.hpp>

#include "mcap_records.hpp"
#include "recording.hpp"

namespace tactus::mcap {
namespace {

/// Which part of which run a file is.
struct PartLabel {
  std::string start_time;
  std::size_t number = 0;

  bool operator==(const PartLabel&) const = default;
};

std::optional<PartLabel> parse_label(const Metadata& record) {
  const std::map<std::string, std::string> values(record.values.begin(), record.values.end());
  if (!values.contains("start_time_ns") || !values.contains("part")) return std::nullopt;
  PartLabel label{values.at("start_time_ns")};
  const std::string& text = values.at("part");
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, label.number);
  if (error != std::errc{} || stop != end) return std::nullopt;
  return label;
}

std::optional<PartLabel> label_of(Recording::Candidate& candidate) {
  Buffer buffer;
  for (const Extent place : candidate.index.metadata) {
    try {
      const Metadata record = parse_metadata(candidate.file.read(place, buffer));
      if (record.name == run_record) return parse_label(record);
    } catch (const Damage& damage) {
      candidate.index.report(place.offset, "a metadata record is lost", damage.what());
    }
  }
  return std::nullopt;
}

/// The name of part 0. Nothing if the file has been renamed, and so has lost its number.
std::optional<std::filesystem::path> first_of(const std::filesystem::path& file, std::size_t part) {
  if (part == 0) return file;
  auto first = file.parent_path() / file.stem().stem();
  first += file.extension();
  if (part_path(first, part).filename() == file.filename()) return first;
  first = file.parent_path() / file.stem();  // It had no extension of its own.
  if (part_path(first, part).filename() == file.filename()) return first;
  return std::nullopt;
}

/// Appends the file if it has the label. One that has none for being broken ends the recording
/// early; a sound one is simply not ours.
bool append_part(Recording& recording, const std::filesystem::path& file, const PartLabel& wanted) {
  try {
    auto candidate = recording.examine(file);
    const auto label = label_of(candidate);
    if (label == wanted) {
      recording.append(std::move(candidate));
      return true;
    }
    if (!label && (candidate.index.cut || !candidate.index.problems.list().empty())) {
      recording.break_off(fmt::format("{}: this part is left out: it is cut or damaged before {}",
                                      file.string(), run_record));
    }
  } catch (const Error& error) {
    recording.break_off(error.what());
  }
  return false;
}

}  // namespace

std::filesystem::path part_path(const std::filesystem::path& first, std::size_t part) {
  if (part == 0) return first;
  return first.parent_path() /
         fmt::format("{}.{:03}{}", first.stem().string(), part, first.extension().string());
}

std::unique_ptr<Reader> open_recording(const std::filesystem::path& file) {
  auto recording = std::make_unique<Recording>();
  auto candidate = recording->examine(file);
  auto label = label_of(candidate);
  recording->append(std::move(candidate));

  const auto first = label ? first_of(file, label->number) : std::nullopt;
  std::error_code unknown;
  for (bool more = first.has_value(); more;) {
    const auto next = part_path(*first, ++label->number);
    if (exists(next, unknown)) {
      more = append_part(*recording, next, *label);
      continue;
    }
    // One part that is missing costs only itself, if the next shows that it is.
    const auto after = part_path(*first, ++label->number);
    more = exists(after, unknown) && append_part(*recording, after, *label);
    if (more) recording->break_off(next.string() + ": this part is missing");
  }
  recording->finish();
  return recording;
}

}  // namespace tactus::mcap
