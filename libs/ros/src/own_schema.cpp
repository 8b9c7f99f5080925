#include "own_schema.hpp"

#include <map>
#include <set>

#include <fmt/core.h>

#include <tactus/text/strings.hpp>

#include "parsers.hpp"
#include "standard_messages.hpp"

namespace tactus::ros {
namespace {

/// Lower-case words with one underscore between them, the first of which starts with a letter.
std::string snake_name(std::string_view name, std::string_view fallback) {
  std::string out;
  for (const char c : text::lower(name)) {
    if (is_name_character(c) && c != '_') {
      out += c;
    } else if (!out.empty() && !out.ends_with('_')) {
      out += '_';
    }
  }
  if (out.ends_with('_')) out.pop_back();
  if (out.empty()) return std::string{fallback};
  return text::is_digit(out[0]) ? fmt::format("{}_{}", fallback, out) : out;
}

std::string pascal_name(std::string_view name) {
  std::string out;
  bool starts_word = true;
  for (const char c : snake_name(name, "type")) {
    if (c != '_') out += starts_word && !text::is_digit(c) ? static_cast<char>(c - 'a' + 'A') : c;
    starts_word = c == '_';
  }
  return out;
}

std::string claim(std::set<std::string>& taken, const std::string& name, std::string_view joint) {
  std::string free = name;
  for (int n = 2; !taken.insert(free).second; ++n) free = fmt::format("{}{}{}", name, joint, n);
  return free;
}

/// In the brackets in which ROS looks for a unit, without what other parsers stumble over.
std::string unit_comment(const Field& field) {
  std::string unit = field.kind == Kind::time ? "ns" : field.unit;
  std::erase_if(unit, [](char c) {
    return !is_name_character(c) && std::string_view{" /^*.%-()"}.find(c) == std::string_view::npos;
  });
  return unit.empty() ? "" : "  # [" + unit + "]";
}

class SchemaBuilder {
public:
  SchemaText build(const Type& type) {
    const std::string name = claim(type_names_, pascal_name(type.name()), "");
    std::string body = std::string{header_line} + members(type, {"header"});
    return {"tactus_msgs/msg/" + name, body + dependencies_ + header_definitions()};
  }

private:
  std::string members(const Type& type, std::set<std::string> taken) {
    std::string out;
    const auto add = [&](const Field& field, const std::string& declared) {
      out += fmt::format("{} {}{}\n", declared, claim(taken, snake_name(field.name, "field"), "_"),
                         unit_comment(field));
    };
    for (const Field& field : type.fields()) {
      if (field.kind == Kind::character) {
        add(field, fmt::format("string<={}", std::max(field.count, 1U)));
      } else {
        add(field, item(field) + (field.count == 0 ? "" : fmt::format("[{}]", field.count)));
      }
    }
    if (const Field* run = type.elements()) {
      add(*run, run->kind == Kind::character ? "string" : item(*run) + "[]");
    }
    return out;
  }

  std::string item(const Field& field) {
    // ROS's own time ends in 2038, and has no value for "unknown".
    if (field.kind == Kind::time) return "int64";
    if (field.kind != Kind::structure) return name_of(field.kind);
    const std::string body = members(*field.type, {});
    std::string& name = defined_[{field.type->name(), body}];
    if (name.empty()) {
      name = "tactus_msgs/" + claim(type_names_, pascal_name(field.type->name()), "");
      dependencies_ += dependency(name, body);
    }
    return name;
  }

  std::set<std::string> type_names_{"Header"};  ///< Readers take any `Header` for the standard one.
  std::map<std::pair<std::string, std::string>, std::string> defined_;
  std::string dependencies_;
};

}  // namespace

SchemaText own_schema(const Type& type) { return SchemaBuilder{}.build(type); }

}  // namespace tactus::ros
