#include "engine/diagram/node_reader.hpp"

#include <fmt/core.h>

#include <tactus/text/strings.hpp>

#include "engine/diagram/limits.hpp"

namespace tactus::engine {
namespace {

using yaml::Kind;
using yaml::Node;

constexpr const char* space_after_colon = "; put a space after the colon";

bool has_colon(const Node& node) { return node.text.find(':') != std::string::npos; }

}  // namespace

Location NodeReader::at(const Node& node, std::string_view part) const {
  // Quotes, escapes and folded lines shift a text against its source, so look for it there.
  const std::string_view written = source_.text(node.span);
  const std::size_t found = written.find(part, part.data() - node.text.data());
  return source_.locate(node.span.begin + (found == std::string_view::npos ? 0 : found));
}

void NodeReader::error(const Node& node, std::string message) const {
  faults_.error(at(node), std::move(message));
}

void NodeReader::report_repeat(const Node& key, const Node& first) const {
  error(key, fmt::format("duplicate key {}; it is already on line {}", text::quoted(key.text),
                         at(first).line));
}

std::vector<yaml::Entry> NodeReader::entries(const Node& node, std::string_view what) const {
  if (node.kind != Kind::map && node.kind != Kind::null) {
    const char* hint = node.kind == Kind::list ? ", not a list" : "";
    error(node, fmt::format("{} must be a mapping of 'key: value' entries{}", what,
                            has_colon(node) ? space_after_colon : hint));
  }
  std::vector<yaml::Entry> result;
  std::map<std::string_view, const Node*> seen;
  for (const yaml::Entry& entry : yaml::entries(node)) {
    if (entry.key.kind != Kind::scalar) {
      error(entry.key, "expected a name as the key here");
    } else if (const auto [first, is_new] = seen.emplace(entry.key.text, &entry.key); !is_new) {
      report_repeat(entry.key, *first->second);
    } else {
      result.push_back(entry);
    }
  }
  return result;
}

std::vector<NodeReader::Field> NodeReader::fields(const Node& node, std::string_view what,
                                                  const Words& keys) const {
  const std::vector<yaml::Entry> all = entries(node, what);
  std::map<std::string, const Node*> seen;
  for (const auto& [key, value] : all) {
    const auto known = find_word(key.text, keys);
    if (!known) continue;
    const auto [first, is_new] = seen.emplace(keys[*known], &key);
    if (!is_new) report_repeat(key, *first->second);
  }

  std::vector<Field> result;
  for (const auto& [key, value] : all) {
    // Each unknown key will be an error.
    if (faults_.full() || result.size() > keys.size() + limits::errors) break;
    if (const auto known = find_word(key.text, keys)) {
      if (seen[keys[*known]] == &key) result.push_back({keys[*known], key, value});
    } else if (has_colon(key)) {
      error(key, "unknown key " + text::quoted(key.text) + space_after_colon);
      seen.emplace(text::lower(key.text.substr(0, key.text.find(':'))), &key);
    } else if (std::string meant = likely_meant(key.text, keys); !meant.empty()) {
      error(key, "unknown key " + text::quoted(key.text) + offer(key.text, keys));
      if (seen.emplace(meant, &key).second) result.push_back({std::move(meant), key, value});
    } else {
      result.push_back({"", key, value});
    }
  }
  return result;
}

std::vector<NodeReader::Field> NodeReader::known_fields(const Node& node, std::string_view what,
                                                        const Words& keys) const {
  std::vector<Field> result;
  for (Field& field : fields(node, what, keys)) {
    if (field.word.empty()) {
      error(field.key, "unknown key " + text::quoted(field.key.text) + offer(field.key.text, keys));
    } else {
      result.push_back(std::move(field));
    }
  }
  return result;
}

std::optional<std::string> NodeReader::item(const Node& node, const Node& owner) const {
  if (node.kind == Kind::scalar) return node.text;
  if (node.is_collection()) {
    error(node,
          "a list or mapping cannot hold another one here; if this is text, put it in quotes");
  } else if (!node.text.empty()) {
    error(node, fmt::format("{0} is YAML for no value; write \"{0}\" for the text", node.text));
  } else {
    error(owner, fmt::format("{} lacks a value{}", text::quoted(owner.text),
                             has_colon(owner) ? space_after_colon : "; write \"\" for empty text"));
  }
  return std::nullopt;
}

std::optional<Content> NodeReader::content(const Node& key, const Node& value) const {
  if (!value.is_collection()) return item(value, key);
  if (value.kind == Kind::list) {
    std::vector<std::string> items;
    for (const Node& child : value.children) {
      auto text = item(child, key);
      if (!text) return std::nullopt;
      items.push_back(std::move(*text));
    }
    return items;
  }
  Mapping pairs;
  for (const yaml::Entry& entry : entries(value, key.text)) {
    auto text = item(entry.value, entry.key);
    if (!text) return std::nullopt;
    pairs.emplace_back(entry.key.text, std::move(*text));
  }
  return pairs;
}

std::optional<Setting> NodeReader::setting(std::string name, const Node& key,
                                           const Node& value) const {
  auto read = content(key, value);
  if (!read) return std::nullopt;
  return Setting{std::move(name), std::move(*read), at(key), at(value), base_};
}

std::optional<Endpoint> NodeReader::endpoint(const Node& node, std::string_view part) const {
  auto parsed = parse_endpoint(part, at(node, part));
  if (!parsed) {
    faults_.error(at(node, part), "expected a port, written as component.port" +
                                      (part.empty() ? "" : ", not " + text::quoted(part)));
  }
  return parsed;
}

}  // namespace tactus::engine
