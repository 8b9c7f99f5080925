#include "engine/diagram/yaml/source.hpp"

#include <algorithm>

namespace tactus::engine::yaml {

Source::Source(std::string file, std::string text)
    : file_(std::move(file)), text_(std::move(text)) {
  for (std::size_t i = 0; i < text_.size(); ++i) {
    if (text_[i] == '\n') line_begins_.push_back(i + 1);
    if ((text_[i] & 0xC0) == 0x80) trailing_bytes_.push_back(i);
  }
}

std::string_view Source::text(Span span) const {
  return std::string_view{text_}.substr(span.begin, span.size());
}

Location Source::locate(std::size_t offset) const {
  const auto characters_before = [this](std::size_t byte) {
    return byte - (std::ranges::lower_bound(trailing_bytes_, byte) - trailing_bytes_.begin());
  };
  const auto line = std::ranges::upper_bound(line_begins_, offset) - line_begins_.begin();
  const auto column = characters_before(offset) - characters_before(line_begins_[line - 1]) + 1;
  return {file_, static_cast<int>(line), static_cast<int>(column)};
}

std::size_t Source::line_begin(std::size_t offset) const {
  return *std::prev(std::ranges::upper_bound(line_begins_, offset));
}

std::size_t Source::line_end(std::size_t offset) const {
  const auto next = std::ranges::upper_bound(line_begins_, offset);
  return next == line_begins_.end() ? text_.size() : *next - 1;
}

}  // namespace tactus::engine::yaml
