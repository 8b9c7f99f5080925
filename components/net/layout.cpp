#include "layout.hpp"

#include <fmt/core.h>

#include <tactus/text/strings.hpp>

namespace tactus::net {
namespace {

void add_lines(const Field& field, const std::string& prefix, bool is_run, std::string& lines) {
  const std::string path = prefix + field.name;
  lines += fmt::format("{}: {}", path, name_of(field.kind));
  if (is_run) lines += "[]";
  if (field.count != 0) lines += fmt::format("[{}]", field.count);
  lines += field.unit.empty() ? "\n" : " in " + field.unit + '\n';
  if (!field.type) return;
  for (const Field& inner : field.type->fields()) add_lines(inner, path + '.', false, lines);
}

std::string_view take_line(std::string_view& lines) {
  const std::string_view line = lines.substr(0, lines.find('\n'));
  lines.remove_prefix(std::min(line.size() + 1, lines.size()));
  return line;
}

}  // namespace

std::string layout_of(const Type& type) {
  std::string lines = type.name() + '\n';
  for (const Field& field : type.fields()) add_lines(field, {}, false, lines);
  if (type.elements() != nullptr) add_lines(*type.elements(), {}, true, lines);
  return lines;
}

std::uint64_t fingerprint_of(std::string_view layout) {
  std::uint64_t hash = 0xCBF29CE484222325;  // FNV-1a
  for (const unsigned char c : layout) hash = (hash ^ c) * 0x100000001B3;
  return hash;
}

std::string difference_between(std::string_view senders, std::string_view ours) {
  const std::string name = text::quoted(take_line(ours));
  if (senders.empty()) return "the sender's type is not this " + name;
  if (const std::string theirs = text::quoted(take_line(senders)); theirs != name)
    return fmt::format("the sender's type is {}, not {}", theirs, name);
  const auto shown = [](std::string_view line) {
    return line.empty() ? "nothing more" : text::quoted(line);
  };
  while (!senders.empty() || !ours.empty()) {
    const std::string_view there = take_line(senders);
    if (const std::string_view here = take_line(ours); here != there) {
      return fmt::format("the sender's {} has {} where this one has {}", name, shown(there),
                         shown(here));
    }
  }
  return "the sender's type is not this " + name;
}

}  // namespace tactus::net
