#include <algorithm>
#include <map>

#include <tactus/text/strings.hpp>

#include "parsers.hpp"

namespace tactus::ros {
namespace {

/// Names, numbers, quoted text and single marks. The token at the end of the text is empty.
class IdlTokens {
public:
  explicit IdlTokens(std::string_view text) : rest_(text) { take(); }

  std::string_view peek() const { return token_; }
  std::size_t line() const { return line_; }

  std::string_view take() {
    const std::string_view taken = token_;
    drop(token_.size());
    while (const std::size_t size = ignored_size()) drop(size);
    token_ = rest_.substr(0, token_size());
    return taken;
  }

  bool accept(std::string_view token) {
    if (token_ != token) return false;
    take();
    return true;
  }

  void expect(std::string_view token) {
    if (!accept(token)) refuse(text::quoted(token));
  }

  [[noreturn]] void refuse(const std::string& wanted) const {
    refuse_line(line_, "expected " + wanted + ", not " +
                           (token_.empty() ? "the end of the text" : text::quoted(token_)));
  }

private:
  void drop(std::size_t size) {
    line_ += std::ranges::count(rest_.substr(0, size), '\n');
    rest_.remove_prefix(size);
  }

  /// Space, comments, `#include` and the lines that join several files.
  std::size_t ignored_size() const {
    if (rest_.empty()) return 0;
    if (std::string_view{" \t\r\n"}.find(rest_[0]) != std::string_view::npos) return 1;
    for (const std::string_view start : {"//", "#", "===", "IDL: "}) {
      if (rest_.starts_with(start)) return std::min(rest_.find('\n'), rest_.size());
    }
    if (!rest_.starts_with("/*")) return 0;
    const std::size_t end = rest_.find("*/", 2);
    if (end == std::string_view::npos) refuse_line(line_, "the comment has no end");
    return end + 2;
  }

  std::size_t token_size() const {
    if (rest_.starts_with("::")) return 2;
    if (!rest_.starts_with('"') && !rest_.starts_with('\'')) {
      return std::max<std::size_t>(leading_name(rest_).size(), 1);
    }
    for (std::size_t i = 1; i < rest_.size(); i += rest_[i] == '\\' ? 2 : 1) {
      if (rest_[i] == rest_[0]) return i + 1;
    }
    refuse_line(line_, "the quote has no end");
  }

  std::string_view rest_;  ///< Starts with the token.
  std::string_view token_;
  std::size_t line_ = 1;
};

/// The part of IDL that ROS 2 generates: modules, structs, typedefs, constants and annotations.
class IdlParser {
public:
  explicit IdlParser(std::string_view text) : tokens_(text) {}

  std::vector<Definition> parse() {
    while (!tokens_.peek().empty() || !modules_.empty()) read_declaration();
    return std::move(definitions_);
  }

private:
  static constexpr std::size_t max_name_bytes = 1024;

  void read_declaration() {
    skip_annotations();
    if (tokens_.accept("module")) {
      modules_.push_back(take_name());
      tokens_.expect("{");
      return;
    }
    if (!modules_.empty() && tokens_.accept("}")) {
      modules_.pop_back();
    } else if (tokens_.accept("struct")) {
      read_struct();
    } else if (tokens_.accept("typedef")) {
      const Member alias = take_declarator(take_type());
      aliases_[in_package(alias.name)] = alias;
    } else if (tokens_.accept("const")) {
      while (!tokens_.peek().empty() && tokens_.peek() != ";") tokens_.take();
    } else {
      tokens_.refuse("a module, struct, typedef or const");
    }
    tokens_.expect(";");
  }

  void skip_annotations() {
    while (tokens_.accept("@")) {
      take_name();
      if (!tokens_.accept("(")) continue;
      for (int depth = 1; depth > 0; tokens_.take()) {
        if (tokens_.peek().empty()) tokens_.refuse("')'");
        depth += int{tokens_.peek() == "("} - int{tokens_.peek() == ")"};
      }
    }
  }

  void read_struct() {
    Definition definition{in_package(take_name())};
    tokens_.expect("{");
    while (!tokens_.accept("}")) {
      skip_annotations();
      const Member type = take_type();
      do {
        definition.members.push_back(take_declarator(type));
      } while (tokens_.accept(","));
      tokens_.expect(";");
    }
    // The byte that stands for an empty message is read anyway, and is no value.
    if (definition.members.size() == 1 &&
        definition.members[0].name == "structure_needs_at_least_one_member") {
      definition.members.clear();
    }
    definitions_.push_back(std::move(definition));
  }

  Member take_declarator(Member member) {
    member.line = tokens_.line();
    member.name = take_name();
    if (tokens_.accept("[")) {
      set_shape(member, Member::Shape::array);
      member.count = take_size();
      tokens_.expect("]");
    }
    return member;
  }

  Member take_type() {
    if (!tokens_.accept("sequence")) return take_item();
    tokens_.expect("<");
    Member member = take_item();
    set_shape(member, Member::Shape::sequence);
    if (tokens_.accept(",")) member.count = take_size();
    tokens_.expect(">");
    return member;
  }

  Member take_item() {
    if (const auto kind = take_number()) return {.kind = *kind};
    if (tokens_.peek() == "string" || tokens_.peek() == "wstring") {
      Member member{.item = tokens_.take() == "string" ? Member::Item::string
                                                       : Member::Item::wide_string};
      if (tokens_.accept("<")) {
        member.string_bound = take_size();
        tokens_.expect(">");
      }
      return member;
    }
    tokens_.accept("::");
    const std::string first = take_name();
    std::string name = in_package(first);
    while (tokens_.accept("::")) name = first + '/' + take_name();
    if (const auto alias = aliases_.find(name); alias != aliases_.end()) return alias->second;
    return {.item = Member::Item::message, .type_name = name};
  }

  std::optional<Kind> take_number() {
    const bool is_unsigned = tokens_.accept("unsigned");
    if (tokens_.accept("short")) return is_unsigned ? Kind::uint16 : Kind::int16;
    if (tokens_.accept("long")) {
      if (tokens_.peek() == "double") refuse_line(tokens_.line(), "'long double' is not supported");
      if (tokens_.accept("long")) return is_unsigned ? Kind::uint64 : Kind::int64;
      return is_unsigned ? Kind::uint32 : Kind::int32;
    }
    if (is_unsigned) tokens_.refuse("'short' or 'long'");
    if (tokens_.accept("boolean")) return Kind::boolean;
    if (tokens_.accept("octet") || tokens_.accept("char")) return Kind::uint8;
    if (tokens_.accept("float")) return Kind::float32;
    if (tokens_.accept("double")) return Kind::float64;
    const auto kind = number_named(tokens_.peek());
    if (kind) tokens_.take();
    return kind;
  }

  void set_shape(Member& member, Member::Shape shape) const {
    if (member.shape != Member::Shape::single) {
      refuse_line(tokens_.line(), "ROS has no arrays of arrays");
    }
    member.shape = shape;
  }

  std::string take_name() {
    const std::string_view name = leading_name(tokens_.peek());
    if (name.empty() || text::is_digit(name[0]) || name.size() > max_name_bytes) {
      tokens_.refuse("a name");
    }
    return std::string{tokens_.take()};
  }

  std::uint32_t take_size() {
    const std::size_t line = tokens_.line();
    return parse_size(tokens_.take(), line);
  }

  std::string in_package(const std::string& name) const {
    return modules_.empty() ? name : modules_.front() + '/' + name;
  }

  IdlTokens tokens_;
  std::vector<std::string> modules_;
  std::map<std::string, Member> aliases_;
  std::vector<Definition> definitions_;
};

}  // namespace

std::vector<Definition> parse_idl(std::string_view text) { return IdlParser{text}.parse(); }

}  // namespace tactus::ros
