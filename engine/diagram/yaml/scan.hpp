#pragma once

#include "engine/diagram/yaml/node.hpp"

// A pass before yaml-cpp. It turns what people type into the YAML that they meant, notes where each
// token ends, which yaml-cpp does not tell, and stops at the faults that yaml-cpp would report far
// from their cause, accept silently, or loop on.
namespace tactus::engine::yaml {

enum class TokenKind : std::uint8_t { scalar, alias, anchor, bracket, dash, colon, other };

struct Token {
  TokenKind kind = TokenKind::other;
  Style style = Style::plain;
  Span span{};                  ///< Of an opening bracket: up to and including the closing one.
  std::size_t clean_begin = 0;  ///< Where it is in `Scan::clean`.
};

struct Scan {
  /// For yaml-cpp: with plain spaces and straight quotes, and without comments.
  std::string clean;
  std::vector<Token> tokens;
  std::vector<Span> comments;
  std::optional<std::size_t> first_tab;  ///< In indentation.
  bool complete = true;                  ///< Else `clean` stops at a fault.
};

Scan scan(const Source& source, std::size_t tab_width, Diagnostics& faults);

}  // namespace tactus::engine::yaml
