#include <charconv>

#include <fmt/core.h>

#include <tactus/ros/type_text.hpp>
#include <tactus/text/strings.hpp>

#include "copy_plan.hpp"

namespace tactus::ros {
namespace {

std::string escaped(std::string_view word) {
  if (word.empty()) return "-";
  std::string out;
  for (const unsigned char c : word) {
    if (c <= ' ' || c > '~' || c == '%' || word == "-") {
      out += fmt::format("%{:02X}", c);
    } else {
      out += static_cast<char>(c);
    }
  }
  return out;
}

/// Through a copy plan, so that the padding of the defaults stays out.
std::string defaults_word(const Type& type) {
  const auto is_zero = [](std::byte value) { return value == std::byte{0}; };
  const CopyPlan plan{type};
  std::vector<std::byte> cdr;
  CdrWriter out{cdr};
  plan.write(type.defaults().data(), 1, out);

  std::vector<std::byte> fields(type.size());
  PayloadReader in{cdr, Dialect::ros2};
  plan.read(in, 1, fields.data());
  if (std::ranges::all_of(fields, is_zero)) return "-";
  std::string word;
  for (const std::byte value : cdr) word += fmt::format("{:02x}", static_cast<unsigned>(value));
  return word;
}

std::string field_text(std::string_view keyword, const Field& field) {
  return fmt::format("{} {} {} {} {} {}\n{}", keyword, escaped(field.name), name_of(field.kind),
                     field.offset, field.count, escaped(field.unit),
                     field.kind == Kind::structure ? type_to_text(*field.type) : "");
}

class TypeParser {
public:
  explicit TypeParser(std::string_view source) : rest_(source) {}

  std::size_t line() const { return line_; }

  TypePtr take_type(int depth) {
    if (depth > max_depth) throw Error("the type nests too deeply");
    expect(take_word(), "type");
    std::string name = take_text();
    const std::uint32_t size = to_number(take_word(), 10);
    total_bytes_ += size;
    if (total_bytes_ > max_total_bytes) throw Error("the type is larger than 256 MiB");
    const std::string_view defaults = take_word();

    std::vector<Field> fields;
    std::optional<Field> elements;
    std::string_view word = take_word();
    for (; word == "field"; word = take_word()) fields.push_back(take_field(depth));
    if (word == "elements") {
      elements = take_field(depth);
      word = take_word();
    }
    expect(word, "end");

    const Type blank{name, size, fields, elements};
    // Fields may overlap, as in a union, and structs may be empty, but not without limit.
    if (value_count(blank) > std::uint64_t{size} * 8 + 65536) {
      throw Error("the type lists far more values than it has room for");
    }
    return std::make_shared<Type>(std::move(name), size, std::move(fields), std::move(elements),
                                  to_defaults(blank, defaults));
  }

private:
  static constexpr int max_depth = 32;
  static constexpr std::uint64_t max_total_bytes = std::uint64_t{256} << 20;

  Field take_field(int depth) {
    Field field{take_text(), to_kind(take_word()), to_number(take_word(), 10)};
    field.count = to_number(take_word(), 10);
    field.unit = take_text();
    if (field.kind == Kind::structure) field.type = take_type(depth + 1);
    return field;
  }

  std::string_view take_word() {
    for (; rest_.starts_with(' ') || rest_.starts_with('\n'); rest_.remove_prefix(1)) {
      if (rest_[0] == '\n') ++line_;
    }
    if (rest_.empty()) throw Error("the text ends early");
    const std::string_view word = rest_.substr(0, rest_.find_first_of(" \n"));
    rest_.remove_prefix(word.size());
    return word;
  }

  std::string take_text() {
    const std::string_view word = take_word();
    std::string out;
    for (std::size_t i = 0; i < word.size() && word != "-"; i += word[i] == '%' ? 3 : 1) {
      out += word[i] == '%' ? static_cast<char>(to_number(word.substr(i + 1, 2), 16)) : word[i];
    }
    return out;
  }

  static void expect(std::string_view word, std::string_view wanted) {
    if (word != wanted)
      throw Error(fmt::format("expected '{}', not {}", wanted, text::quoted(word)));
  }

  static std::uint32_t to_number(std::string_view word, int base) {
    std::uint32_t value = 0;
    const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value, base);
    if (error != std::errc{} || end != word.data() + word.size()) {
      throw Error(text::quoted(word) + " is not a number");
    }
    return value;
  }

  static Kind to_kind(std::string_view word) {
    for (int code = TACTUS_KIND_BOOL; code <= TACTUS_KIND_STRUCT; ++code) {
      if (word == name_of(static_cast<Kind>(code))) return static_cast<Kind>(code);
    }
    throw Error(text::quoted(word) + " is not a kind of field");
  }

  static std::vector<std::byte> to_defaults(const Type& type, std::string_view word) {
    if (word == "-") return {};
    std::vector<std::byte> cdr;
    for (std::size_t i = 0; i < word.size(); i += 2) {
      cdr.push_back(static_cast<std::byte>(to_number(word.substr(i, 2), 16)));
    }
    PayloadReader in{cdr, Dialect::ros2};
    std::vector<std::byte> defaults(type.size());
    CopyPlan{type}.read(in, 1, defaults.data());
    return defaults;
  }

  std::string_view rest_;
  std::size_t line_ = 1;
  std::uint64_t total_bytes_ = 0;
};

}  // namespace

std::string type_to_text(const Type& type) {
  std::string out =
      fmt::format("type {} {} {}\n", escaped(type.name()), type.size(), defaults_word(type));
  for (const Field& field : type.fields()) out += field_text("field", field);
  if (type.elements() != nullptr) out += field_text("elements", *type.elements());
  return out + "end\n";
}

TypePtr type_from_text(std::string_view source) {
  TypeParser parser{source};
  try {
    return parser.take_type(0);
  } catch (const Error& error) {
    throw Error(fmt::format("metadata '{}': line {}: {}", type_key, parser.line(), error.what()));
  }
}

std::uint64_t value_count(const Type& type) {
  constexpr std::uint64_t plenty = UINT32_MAX;  // Saturates, so that no product overflows.
  std::uint64_t count = 0;
  for (const Field& field : type.fields()) {
    const std::uint64_t each = field.kind == Kind::structure ? value_count(*field.type) : 1;
    count = std::min(count + each * std::max(field.count, 1U), plenty);
  }
  return std::max<std::uint64_t>(count, 1);
}

}  // namespace tactus::ros
