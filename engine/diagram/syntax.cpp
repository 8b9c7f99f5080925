#include "engine/diagram/syntax.hpp"

#include <algorithm>
#include <cctype>

#include <fmt/core.h>

#include <tactus/text/strings.hpp>
#include <tactus/text/suggest.hpp>

#include "engine/diagram/limits.hpp"

namespace tactus::engine {
namespace {

bool has_space(std::string_view text) {
  for (; !text.empty(); text.remove_prefix(1)) {
    if (text::leading_space(text) > 0) return true;
  }
  return false;
}

bool fits_in_name(unsigned char c) {
  return c >= 0x80 || std::isalnum(c) != 0 || c == '_' || c == '-';
}

}  // namespace

const Words& diagram_keys() {
  static const Words keys{"tactus",   "name",   "description", "parameters",
                          "packages", "seed",   "clock",       "components",
                          "wires",    "inputs", "outputs",     "layout"};
  return keys;
}

const Words& component_keys() {
  static const Words keys{"type",     "properties", "enabled", "priority", "cpu",
                          "deadline", "on_error",   "thread",  "host",     "outputs"};
  return keys;
}

const Words& output_keys() {
  static const Words keys{"buffer", "subsampling", "rate",        "sample_size", "freshness",
                          "cached", "merge_with",  "compression", "encrypted"};
  return keys;
}

const Words& wire_keys() {
  static const Words keys{"from", "to", "reader", "subsampling", "buffer", "feedback"};
  return keys;
}

std::optional<std::size_t> find_word(std::string_view word, const Words& words) {
  const auto found = std::ranges::find(words, text::lower(text::trim(word)));
  if (found == words.end()) return std::nullopt;
  return found - words.begin();
}

std::string likely_meant(std::string_view word, const Words& candidates) {
  const std::string hint = text::did_you_mean(word, candidates);
  if (hint.empty()) return {};
  const auto found = std::ranges::find_if(candidates, [&](const std::string& candidate) {
    return hint.find(text::quoted(candidate)) != std::string::npos;
  });
  return found != candidates.end() ? *found : "";
}

std::string offer(std::string_view word, const Words& candidates) {
  std::string hint = text::did_you_mean(word, candidates);
  if (!hint.empty()) return hint;
  if (candidates.empty()) return "; there are none";
  return (candidates.size() == 1 ? "; there is only " : "; there are ") +
         text::quoted_list(candidates);
}

std::string name_fault(std::string_view name) {
  if (name.size() > limits::name_bytes) {
    return fmt::format("the name {} is longer than the limit of {} bytes", text::quoted(name),
                       limits::name_bytes);
  }
  if (!name.empty() && std::ranges::all_of(name, fits_in_name) && !has_space(name)) return {};
  return text::quoted(name) + " cannot be a name; use letters, digits, '_' and '-'";
}

std::optional<Endpoint> parse_endpoint(std::string_view text, Location at) {
  const std::size_t dot = text.find('.');
  if (dot == std::string_view::npos) return std::nullopt;
  const std::string_view component = text::trim(text.substr(0, dot));
  const std::string_view port = text::trim(text.substr(dot + 1));
  if (component.empty() || port.empty()) return std::nullopt;
  return Endpoint{std::string{component}, std::string{port}, std::move(at)};
}

std::optional<std::pair<std::string_view, std::string_view>> split_arrow(std::string_view text) {
  // Word processors turn the first into the others.
  for (const std::string_view arrow : {"-->", "->", "\u2192", "\u2013>", "\u2014>"}) {
    const std::size_t at = text.find(arrow);
    if (at == std::string_view::npos) continue;
    const std::string_view to = text.substr(at + arrow.size());
    if (to.find(arrow) != std::string_view::npos) break;
    return std::pair{text::trim(text.substr(0, at)), text::trim(to)};
  }
  return std::nullopt;
}

bool is_sub_diagram(std::string_view type) {
  const std::string lower = text::lower(type);
  return lower.ends_with(".yaml") || lower.ends_with(".yml");
}

std::string escape_parameters(std::string_view literal) {
  std::string escaped;
  for (; !literal.empty(); literal.remove_prefix(1)) {
    if (literal.starts_with("${")) escaped += '$';
    escaped += literal.front();
  }
  return escaped;
}

}  // namespace tactus::engine
