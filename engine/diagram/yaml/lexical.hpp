#pragma once

#include <optional>
#include <string>
#include <string_view>

// Where the scalars of YAML end. Each function looks at the start of `rest`.
namespace tactus::engine::yaml {

/// Bytes of the space or tab, of any width, or 0.
std::size_t blank_size(std::string_view rest);
std::string_view skip_blanks(std::string_view rest);

/// Whether a blank, a line end or nothing comes next.
bool at_break(std::string_view rest);
/// Whether a colon comes next that ends a key.
bool at_colon(std::string_view rest, bool in_flow);
/// Whether nothing but blanks comes before a place where a value may end.
bool at_value_end(std::string_view rest);

/// Of an unquoted scalar, within its line. A `${name}` does not end it, even in brackets.
std::size_t plain_size(std::string_view rest, bool in_flow);

/// Of a scalar in straight quotes, with them. Nothing if it is not closed.
std::optional<std::size_t> quoted_size(std::string_view rest);

std::string single_quoted(std::string_view content);

struct CurlyQuoted {
  char straight;  ///< The quote that a word processor replaced.
  std::string_view content;
  std::size_t size;
};

std::optional<CurlyQuoted> curly_quoted(std::string_view rest);

}  // namespace tactus::engine::yaml
