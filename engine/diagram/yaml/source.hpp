#pragma once

#include <string_view>

#include "engine/diagram/diagnostics.hpp"

namespace tactus::engine::yaml {

/// The bytes of a text from `begin` up to `end`.
struct Span {
  std::size_t begin = 0;
  std::size_t end = 0;

  std::size_t size() const { return end - begin; }
  bool contains(Span other) const { return begin <= other.begin && other.end <= end; }
};

/// A file's text, in UTF-8 with LF line ends, that can tell the line and column of each byte.
class Source {
public:
  Source(std::string file, std::string text);

  const std::string& file() const { return file_; }
  const std::string& text() const { return text_; }
  std::string_view text(Span span) const;

  /// The column counts characters.
  Location locate(std::size_t offset) const;
  std::size_t line_begin(std::size_t offset) const;
  /// Where the line feed is, or the end of the text.
  std::size_t line_end(std::size_t offset) const;

private:
  std::string file_;
  std::string text_;
  std::vector<std::size_t> line_begins_{0};
  std::vector<std::size_t> trailing_bytes_;  ///< Those that do not begin a character.
};

}  // namespace tactus::engine::yaml
