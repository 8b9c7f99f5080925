#include <algorithm>

#include <tactus/text/strings.hpp>

#include "parsers.hpp"

namespace tactus::ros {
namespace {

class MsgParser {
public:
  MsgParser(const std::string& root, Dialect dialect) : dialect_(dialect), definitions_{{root}} {}

  std::vector<Definition> parse(std::string_view rest) {
    while (!rest.empty()) {
      const std::size_t end = std::min(rest.find('\n'), rest.size() - 1) + 1;
      ++line_;
      read_line(text::trim(rest.substr(0, rest[end - 1] == '\n' ? end - 1 : end)));
      rest.remove_prefix(end);
    }
    return std::move(definitions_);
  }

private:
  void read_line(std::string_view line) {
    if (line.ends_with('\r')) line = text::trim(line.substr(0, line.size() - 1));
    if (line.empty() || line.starts_with('#')) return;
    if (line.find_first_not_of('=') == std::string_view::npos) {
      name_is_due_ = true;
    } else if (line.starts_with("MSG:")) {
      definitions_.push_back({short_name(text::trim(line.substr(4)))});
      name_is_due_ = false;
    } else if (name_is_due_) {
      refuse_line(line_, "expected 'MSG: package/Name', not " + text::quoted(line));
    } else if (line.starts_with("---")) {
      refuse_line(line_, "'---' divides a service or an action, so this describes no message");
    } else {
      read_member(line);
    }
  }

  void read_member(std::string_view line) {
    const std::string_view type = line.substr(0, line.find_first_of(" \t"));
    std::string_view rest = text::trim(line.substr(type.size()));
    const std::string_view name = leading_name(rest);
    const bool name_ends =
        name.size() == rest.size() || rest.find_first_of(" \t=#", name.size()) == name.size();
    if (name.empty() || text::is_digit(name[0]) || !name_ends) {
      refuse_line(line_, "expected a type and a name, not " + text::quoted(line));
    }
    // Neither a constant nor a default value changes how a payload is read.
    rest = text::trim(rest.substr(name.size()));
    if (rest.starts_with('=')) return;
    if (dialect_ == Dialect::ros1 && !rest.empty() && !rest.starts_with('#')) {
      refuse_line(line_, "unexpected " + text::quoted(rest) + ": ROS 1 has no default values");
    }
    Member member{.name = std::string{name}, .line = line_};
    read_item(take_shape(type, member), member);
    definitions_.back().members.push_back(std::move(member));
  }

  /// Returns the type without its brackets.
  std::string_view take_shape(std::string_view type, Member& member) const {
    const std::size_t open = type.find('[');
    if (open == std::string_view::npos) return type;
    if (!type.ends_with(']')) refuse_line(line_, text::quoted(type) + " lacks its ']'");
    const std::string_view size = type.substr(open + 1, type.size() - open - 2);
    const bool bounded = size.starts_with("<=");
    member.shape = size.empty() || bounded ? Member::Shape::sequence : Member::Shape::array;
    if (!size.empty()) member.count = parse_size(size.substr(bounded ? 2 : 0), line_);
    return type.substr(0, open);
  }

  void read_item(std::string_view type, Member& member) const {
    const std::string_view base = type.substr(0, type.find("<="));
    if (base == "string" || base == "wstring") {
      member.item = base == "string" ? Member::Item::string : Member::Item::wide_string;
      if (base != type) member.string_bound = parse_size(type.substr(base.size() + 2), line_);
    } else if (const auto kind = number_named(type)) {
      member.kind = *kind;
    } else if (type == "byte" || type == "char") {
      member.kind = type == "byte" && dialect_ == Dialect::ros1 ? Kind::int8 : Kind::uint8;
    } else {
      member.item = Member::Item::message;
      member.type_name = full_name(type);
    }
  }

  std::string full_name(std::string_view type) const {
    if (type == "time") return "builtin_interfaces/Time";
    if (type == "duration") return "builtin_interfaces/Duration";
    if (type == "Header") return "std_msgs/Header";
    if (type.find('/') != std::string_view::npos) return short_name(type);
    const std::string& user = definitions_.back().name;
    return user.substr(0, user.find('/') + 1).append(type);
  }

  Dialect dialect_;
  std::vector<Definition> definitions_;
  std::size_t line_ = 0;
  bool name_is_due_ = false;
};

}  // namespace

std::vector<Definition> parse_msg(std::string_view text, const std::string& root, Dialect dialect) {
  return MsgParser{root, dialect}.parse(text);
}

}  // namespace tactus::ros
