#include "footage.hpp"

#include <fstream>

#include "image_footage.hpp"
#include "jpeg.hpp"
#include "png.hpp"
#include "video_footage.hpp"

namespace tactus::vision {
namespace {

namespace fs = std::filesystem;

/// FFmpeg also opens playlists and scripts, which lead to other files, so it gets only these.
std::optional<Container> container_of(std::string_view start) {
  const auto has = [&](std::size_t offset, std::string_view mark) {
    return start.substr(offset).starts_with(mark);
  };
  for (const char* box : {"ftyp", "moov", "mdat", "wide", "free"}) {
    if (has(4, box)) return Container::indexed;
  }
  if (has(0, "RIFF") && has(8, "AVI ")) return Container::indexed;
  const bool matroska = has(0, "\x1A\x45\xDF\xA3");
  const bool transport_stream = has(0, "G") && has(188, "G") && has(376, "G");
  return matroska || transport_stream ? std::optional{Container::streamed} : std::nullopt;
}

void require_file(const fs::path& path) {
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (is_regular_file(status)) return;
  if (exists(status)) {
    throw Error(path.string() + ": it is a device or a pipe; for a camera, use vision.camera");
  }
  const bool is_url = path.string().find("://") != std::string::npos;
  throw Error(path.string() + ": cannot open the file: " + error.message() +
              (is_url ? "; only local files are read, so download it first" : ""));
}

}  // namespace

std::unique_ptr<Footage> open_footage(const fs::path& path, const FootageOptions& options) {
  if (std::error_code ignored; is_directory(path, ignored)) {
    return open_images(list_images(path, options), options);
  }
  require_file(path);
  std::ifstream file{path, std::ios::binary};
  if (!file) {
    throw Error(path.string() +
                ": cannot open the file: " + std::generic_category().message(errno));
  }
  std::array<char, 512> start{};
  if (file.read(start.data(), start.size()).gcount() == 0) {
    throw Error(path.string() + ": the file is empty");
  }

  const ByteSpan bytes{reinterpret_cast<const std::uint8_t*>(start.data()), start.size()};
  if (is_jpeg(bytes) || is_png(bytes)) return open_images({path}, options);
  if (const auto container = container_of({start.data(), start.size()})) {
    return open_video(absolute(path), *container, options);
  }
  throw Error(path.string() +
              ": it is no JPEG or PNG image, and no MP4, MOV, AVI, MKV, WebM or MPEG-TS video; "
              "convert it to one of those");
}

std::int64_t frames_before(Duration time, double rate, std::int64_t limit) {
  // One too few at first, since the rounding of `frame_time` has the last word.
  auto count = static_cast<std::int64_t>(
      std::clamp(to_seconds(time) * rate - 1, 0.0, static_cast<double>(limit)));
  while (count < limit && frame_time(count, rate) < time) ++count;
  return count;
}

}  // namespace tactus::vision
