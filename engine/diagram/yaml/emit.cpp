#include "engine/diagram/yaml/emit.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include <fmt/core.h>

#include <tactus/text/strings.hpp>

#include "engine/diagram/edit_error.hpp"
#include "engine/diagram/yaml/lexical.hpp"

namespace tactus::engine::yaml {
namespace {

struct Character {
  std::uint32_t code;
  std::string_view bytes;
};

std::vector<Character> characters_of(std::string_view text) {
  constexpr std::array<std::uint32_t, 5> least_code{0, 0, 0x80, 0x800, 0x10000};
  std::vector<Character> characters;
  while (!text.empty()) {
    const auto first = static_cast<unsigned char>(text.front());
    const std::size_t marks = std::countl_one(first);
    const std::string_view bytes = text.substr(0, std::max<std::size_t>(marks, 1));
    bool valid = marks != 1 && marks < least_code.size() && marks <= text.size();
    std::uint32_t code = first & (0x7FU >> marks);
    for (const char byte : bytes.substr(1)) {
      valid = valid && (byte & 0xC0) == 0x80;
      code = code << 6 | (byte & 0x3F);
    }
    if (!valid || code < least_code[marks] || code > 0x10FFFF ||
        (code >= 0xD800 && code < 0xE000)) {
      throw EditError("a diagram can hold only text in UTF-8");
    }
    characters.push_back({code, bytes});
    text.remove_prefix(bytes.size());
  }
  return characters;
}

/// Those that a reader may take for a space or a line end, or may refuse.
bool needs_escape(const Character& character) {
  const std::uint32_t code = character.code;
  return code < ' ' || (code >= 0x7F && code < 0xA0) || code == 0x2028 || code == 0x2029 ||
         code == 0xFFFE || code == 0xFFFF ||
         (code != ' ' && text::leading_space(character.bytes) > 0);
}

bool may_be_plain(std::string_view text, bool in_flow) {
  const auto has = [text](std::string_view part) { return text.find(part) != std::string::npos; };
  const bool is_negative = text.size() > 1 && text[0] == '-' && text[1] != '-' && text[1] != ' ';
  const bool starts_with_mark = text.find_first_of(" -?:,[]{}#&*!|>'\"%@`~<") == 0 ||
                                text.starts_with("...") || text.starts_with("\xE2\x80");
  return !text.empty() && (!starts_with_mark || is_negative) && !text.ends_with(' ') &&
         !text.ends_with(':') && !has(": ") && !has(" #") && !has("${") &&
         text::lower(text) != "null" &&
         !(in_flow && text.find_first_of(",[]{}?:") != std::string::npos);
}

std::string double_quoted(const std::vector<Character>& characters) {
  std::string quoted = "\"";
  for (const Character& character : characters) {
    if (character.code == '\n' || character.code == '\t') {
      quoted += character.code == '\n' ? "\\n" : "\\t";
    } else if (needs_escape(character)) {
      quoted += fmt::format("\\u{:04X}", character.code);
    } else {
      if (character.code == '"' || character.code == '\\') quoted += '\\';
      quoted += character.bytes;
    }
  }
  return quoted + '"';
}

std::string emit_scalar(const Node& node, bool in_flow) {
  const std::vector<Character> characters = characters_of(node.text);
  if (node.style == Style::double_quoted || std::ranges::any_of(characters, needs_escape)) {
    return double_quoted(characters);
  }
  if (node.style == Style::single_quoted) return single_quoted(node.text);
  return may_be_plain(node.text, in_flow) ? node.text : double_quoted(characters);
}

}  // namespace

std::string emit_inline(const Node& node, bool in_flow) {
  if (node.kind == Kind::null) return "null";
  if (node.kind == Kind::scalar) return emit_scalar(node, in_flow);
  const bool is_map = node.kind == Kind::map;
  std::string line = is_map ? "{" : "[";
  for (std::size_t i = 0; i < node.children.size(); ++i) {
    if (i > 0) line += is_map && i % 2 == 1 ? ": " : ", ";
    line += emit_inline(node.children[i], true);
  }
  return line + (is_map ? '}' : ']');
}

bool is_block(const Node& node) { return node.style == Style::block && !node.children.empty(); }

std::string emit_lines(const Node& node, const std::string& indent, const std::string& unit) {
  std::string lines;
  if (node.kind == Kind::list) {
    for (const Node& item : node.children) {
      lines += '\n' + indent + "- ";
      lines += is_block(item) ? emit_lines(item, indent + "  ", unit).substr(indent.size() + 3)
                              : emit_inline(item, false);
    }
  }
  for (const auto& [key, value] : entries(node)) {
    lines += '\n' + indent + emit_inline(key, false) + ':';
    lines +=
        is_block(value) ? emit_lines(value, indent + unit, unit) : ' ' + emit_inline(value, false);
  }
  return lines;
}

}  // namespace tactus::engine::yaml
