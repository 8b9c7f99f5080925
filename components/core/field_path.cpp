#include "field_path.hpp"

#include <charconv>

#include <tactus/text/strings.hpp>
#include <tactus/text/suggest.hpp>

namespace tactus::core {
namespace {

/// Takes `name` and its dot off the front of `path`. A name may itself hold dots.
bool take_name(std::string_view& path, std::string_view name) {
  if (!path.starts_with(name)) return false;
  const std::string_view rest = path.substr(name.size());
  if (!rest.empty() && (rest.front() != '.' || rest.size() == 1)) return false;
  path = rest.substr(rest.empty() ? 0 : 1);
  return true;
}

std::optional<std::size_t> take_index(std::string_view& path) {
  std::size_t index = 0;
  const auto [end, error] = std::from_chars(path.data(), path.data() + path.size(), index);
  const std::string_view digits = path.substr(0, end - path.data());
  if (error != std::errc{} || !take_name(path, digits)) return std::nullopt;
  return index;
}

std::optional<Field> find_inside(Field field, std::string_view path);

std::optional<Field> find_member(const Type& type, std::string_view path) {
  for (const Field& member : type.fields()) {
    std::string_view rest = path;
    if (!take_name(rest, member.name)) continue;
    if (auto found = find_inside(member, rest)) return found;
  }
  return std::nullopt;
}

std::optional<Field> find_inside(Field field, std::string_view path) {
  if (path.empty()) return field;
  if (field.kind == Kind::character) return std::nullopt;
  if (field.count != 0) {
    const auto index = take_index(path);
    if (!index || *index >= field.count) return std::nullopt;
    field.offset += static_cast<std::uint32_t>(*index) * field.item_size();
    field.count = 0;
    return find_inside(std::move(field), path);
  }
  auto member = field.type ? find_member(*field.type, path) : std::nullopt;
  if (member) member->offset += field.offset;
  if (member && member->unit.empty()) member->unit = field.unit;
  return member;
}

FieldPath all_elements(const Type& type) {
  return {*type.elements(), FieldPath::Home::all_elements, 0, type.element_size()};
}

std::optional<FieldPath> find_path(const Type& type, std::string_view path) {
  if (auto field = find_member(type, path)) return FieldPath{std::move(*field)};
  const Field* elements = type.elements();
  if (elements == nullptr || !take_name(path, elements->name)) return std::nullopt;
  if (path.empty()) return all_elements(type);
  const auto index = take_index(path);
  auto field = index ? find_inside(*elements, path) : std::nullopt;
  if (!field) return std::nullopt;
  return FieldPath{std::move(*field), FieldPath::Home::one_element, *index, type.element_size()};
}

/// The first number in a path, or 0.
std::size_t index_in(std::string_view path) {
  for (auto dot = path.find('.'); dot != std::string_view::npos; dot = path.find('.')) {
    path.remove_prefix(dot + 1);
    if (const auto index = take_index(path)) return *index;
  }
  return 0;
}

/// Lists `path` and the paths below it. Of `count` items, it lists the one nearest to `index`.
void list_paths(const Field& field, std::string path, std::size_t count, std::size_t index,
                std::vector<std::string>& paths) {
  paths.push_back(path);
  if (count != 0 && field.kind != Kind::character) {
    path += '.' + std::to_string(std::min(index, count - 1));
    paths.push_back(path);
  }
  if (!field.type) return;
  for (const Field& member : field.type->fields()) {
    list_paths(member, path + '.' + member.name, member.count, index, paths);
  }
}

std::string advice(const Type& type, const std::string& path) {
  std::vector<std::string> names;
  std::vector<std::string> paths;
  for (const FieldPath& part : all_fields(type)) {
    const std::size_t count = part.home == FieldPath::Home::head ? part.field.count : SIZE_MAX;
    names.push_back(part.field.name);
    list_paths(part.field, part.field.name, count, index_in(path), paths);
  }
  const std::string suggestion = text::did_you_mean(path, paths);
  return suggestion.empty() && !names.empty() ? "; it has " + text::quoted_list(names) : suggestion;
}

}  // namespace

const void* FieldPath::start_in(const TactusSample& sample) const {
  if (home == Home::head) return sample.data;
  if (home == Home::one_element && element >= sample.element_count) return nullptr;
  return static_cast<const std::byte*>(sample.elements) + element * element_size;
}

bool FieldPath::is_single() const {
  return home != Home::all_elements && field.count == 0 && field.kind != Kind::structure &&
         field.kind != Kind::character;
}

Leaf FieldPath::leaf() const {
  return {field.name, field.unit, field.kind, field.offset, field.item_size()};
}

FieldPath find_field(const Type& type, const std::string& path, const std::string& property) {
  std::optional<FieldPath> found = find_path(type, path);
  if (!found) {
    throw Error("names " + text::quoted(path) + ", which " + type.name() + " does not have" +
                    advice(type, path),
                property);
  }
  found->field.name = path;
  return *found;
}

std::vector<FieldPath> all_fields(const Type& type) {
  std::vector<FieldPath> parts;
  parts.reserve(type.fields().size() + 1);
  for (const Field& field : type.fields()) parts.push_back({field});
  if (type.elements() != nullptr) parts.push_back(all_elements(type));
  return parts;
}

std::string first_value_of(const FieldPath& path) {
  std::string result = path.field.name + (path.home == FieldPath::Home::all_elements ? ".0" : "");
  for (const Field* field = &path.field;;) {
    if (field->count != 0) result += ".0";
    if (!field->type || field->type->fields().empty()) return result;
    field = &field->type->fields().front();
    result += '.' + field->name;
  }
}

bool is_scalar(const Type& type) {
  return type.fields().size() == 1 && type.name() == name_of(type.fields().front().kind);
}

}  // namespace tactus::core
