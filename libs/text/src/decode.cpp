#include <tactus/text/decode.hpp>
#include <tactus/text/line_reader.hpp>

namespace tactus::text {

std::string read_text_file(const std::filesystem::path& file, std::size_t max_bytes) {
  LineReader lines{file, {.max_line_bytes = std::string::npos, .max_file_bytes = max_bytes}};
  std::string text;
  while (const auto line = lines.next()) {
    text += *line;
    if (lines.line_ended()) text += '\n';
  }
  return text;
}

}  // namespace tactus::text
