#include "engine/diagram/yaml/scan.hpp"

#include <algorithm>

#include <fmt/core.h>

#include <tactus/text/strings.hpp>

#include "engine/diagram/limits.hpp"
#include "engine/diagram/yaml/lexical.hpp"

namespace tactus::engine::yaml {
namespace {

struct Stop {};

bool is_control(char c) { return static_cast<unsigned char>(c) < ' ' && c != '\t' && c != '\n'; }

std::size_t width_of(std::string_view rest) {
  return rest.starts_with("\u200B") || rest.starts_with("\uFEFF") ? 0 : 1;
}

std::string with_plain_spaces(std::string_view rest) {
  std::string result;
  while (!rest.empty()) {
    const std::size_t blank = blank_size(rest);
    result.append(width_of(rest), blank > 0 ? ' ' : rest.front());
    rest.remove_prefix(std::max<std::size_t>(blank, 1));
  }
  return result;
}

class Scanner {
public:
  Scanner(const Source& source, std::size_t tab_width, Diagnostics& faults)
      : source_(source), text_(source.text()), tab_width_(tab_width), faults_(faults) {}

  Scan run() && {
    try {
      refuse_control_characters();
      while (at_ < text_.size()) step();
      if (in_flow()) fail_unclosed();
    } catch (const Stop&) {
      scan_.complete = false;
    }
    return std::move(scan_);
  }

private:
  struct Bracket {
    char symbol;
    std::size_t token;
    std::size_t tight_commas = 0;  ///< Between digits, as in 1,5.
    std::size_t loose_commas = 0;
  };

  std::string_view rest() const { return text_.substr(at_); }
  std::string_view rest_of_line() const { return rest().substr(0, rest().find('\n')); }
  bool in_flow() const { return !brackets_.empty(); }
  long column() const { return static_cast<long>(scan_.clean.size() - clean_line_); }
  bool follows(TokenKind kind) const {
    return !scan_.tokens.empty() && scan_.tokens.back().kind == kind;
  }

  [[noreturn]] void fail(std::size_t offset, std::string message) {
    faults_.error(source_.locate(offset), std::move(message));
    throw Stop{};
  }

  [[noreturn]] void fail_unclosed() {
    const Bracket& open = brackets_.back();
    fail(scan_.tokens[open.token].span.begin,
         fmt::format("this '{}' has no closing '{}'", open.symbol, open.symbol == '[' ? ']' : '}'));
  }

  void refuse_control_characters() {
    const auto* const found = std::ranges::find_if(text_, is_control);
    if (found == text_.end()) return;
    fail(found - text_.begin(), "remove the control character " + text::quoted({found, 1}));
  }

  /// Takes `size` bytes of the source as one token, which yaml-cpp gets as `clean`.
  void take(TokenKind kind, std::size_t size, std::string_view clean, Style style = Style::plain) {
    if (document_ended_) fail(at_, "a second YAML document starts here; a file holds one diagram");
    if (scan_.tokens.size() > 3 * limits::values) {
      fail(at_, fmt::format("the file has more than the limit of {} values", limits::values));
    }
    if (in_indentation_) entry_column_ = column();
    in_indentation_ = kind == TokenKind::dash;
    plain_is_open_ = false;
    scan_.tokens.push_back({kind, style, {at_, at_ + size}, scan_.clean.size()});
    scan_.clean += clean;
    at_ += size;
  }
  void take(TokenKind kind, std::size_t size) { take(kind, size, rest().substr(0, size)); }

  void step() {
    if (rest().starts_with('\n')) return line_end();
    if (blank_size(rest()) > 0) return blank();
    if (rest().starts_with('#')) return comment();
    if (column() == 0 && !in_flow() && document_marker()) return;
    if (plain_is_open_ && continue_plain()) return;
    if (!indicator()) plain();
  }

  void line_end() {
    scan_.clean += text_[at_++];
    clean_line_ = scan_.clean.size();
    in_indentation_ = true;
  }

  void blank() {
    std::size_t width = width_of(rest());
    if (rest().starts_with('\t') && in_indentation_ && !in_flow()) {
      width = tab_width_ - column() % tab_width_;
      if (!scan_.first_tab) scan_.first_tab = at_;
    }
    scan_.clean.append(width, ' ');
    at_ += blank_size(rest());
  }

  void comment() {
    const std::size_t end = at_ + rest_of_line().size();
    scan_.comments.push_back({at_, end});
    at_ = end;
    plain_is_open_ = false;
  }

  bool document_marker() {
    if (scan_.tokens.empty() && rest().starts_with("%YAML")) {
      at_ += rest_of_line().size();
      return true;
    }
    if (rest().starts_with("```")) fail(at_, "remove this line: a ``` fence is Markdown, not YAML");
    if (!rest().starts_with("---") && !rest().starts_with("...")) return false;
    if (!at_break(rest().substr(3))) return false;
    document_ended_ = !scan_.tokens.empty();
    plain_is_open_ = false;
    at_ += 3;
    return true;
  }

  bool indicator() {
    switch (rest().front()) {
      case '[':
      case '{': open_bracket(); break;
      case ']':
      case '}': close_bracket(); break;
      case ',': comma(); break;
      case '"':
      case '\'': quoted(); break;
      case '&': take(TokenKind::anchor, word_size()); break;
      case '*': take(TokenKind::alias, word_size()); break;
      case '!': tag(); break;
      case ':': return colon();
      case '-':
      case '?': return block_entry();
      case '|':
      case '>': return block_scalar();
      default: return curly() || typeset_dash();
    }
    return true;
  }

  std::size_t word_size() const {
    return std::min(rest().find_first_of(" \t\n,[]{}"), rest().size());
  }

  void tag() {
    const std::string_view word = rest().substr(0, word_size());
    for (const char* known : {"!!str", "!!int", "!!float", "!!bool", "!!map", "!!seq"}) {
      if (word == known) return take(TokenKind::anchor, word.size());
    }
    fail(at_,
         fmt::format("the YAML tag {} has no meaning here; put text that starts with ! in quotes",
                     text::quoted(word)));
  }

  void open_bracket() {
    if (brackets_.size() == limits::nesting) {
      fail(at_, fmt::format("the nesting is deeper than the limit of {} levels", limits::nesting));
    }
    brackets_.push_back({rest().front(), scan_.tokens.size()});
    take(TokenKind::bracket, 1);
  }

  void close_bracket() {
    if (!in_flow()) fail(at_, fmt::format("this '{}' closes nothing", rest().front()));
    const Bracket open = brackets_.back();
    if ((open.symbol == '[') != rest().starts_with(']')) fail_unclosed();
    brackets_.pop_back();
    take(TokenKind::other, 1);
    Span& span = scan_.tokens[open.token].span;
    span.end = at_;
    if (open.loose_commas > 0 && open.tight_commas == open.loose_commas + 1 && open.symbol == '[') {
      faults_.warning(source_.locate(span.begin),
                      "every comma in this list separates two items; write decimals with a point, "
                      "or a space after each comma");
    }
  }

  bool comma_between_digits(std::size_t offset) const {
    return offset > 0 && offset + 1 < text_.size() && text_[offset] == ',' &&
           text::is_digit(text_[offset - 1]) && text::is_digit(text_[offset + 1]);
  }

  void comma() {
    if (!in_flow()) fail(at_, "remove this comma, or put the text that starts with it in quotes");
    ++(comma_between_digits(at_) ? brackets_.back().tight_commas : brackets_.back().loose_commas);
    take(TokenKind::other, 1);
  }

  bool colon() {
    const bool as_in_json =
        in_flow() && follows(TokenKind::scalar) && scan_.tokens.back().style != Style::plain;
    if (!as_in_json && !at_colon(rest(), in_flow())) return false;
    take(TokenKind::colon, 1, in_flow() ? ": " : ":");
    if (!in_flow()) parent_column_ = entry_column_;
    return true;
  }

  bool block_entry() {
    if (in_flow() || !at_break(rest().substr(1))) return false;
    parent_column_ = column();
    take(TokenKind::dash, 1);
    return true;
  }

  /// What a word processor makes of the dash of a list.
  bool typeset_dash() {
    constexpr std::string_view dash = "\u2013";
    if (in_flow() || !in_indentation_ || !rest().starts_with(dash)) return false;
    if (!at_break(rest().substr(dash.size()))) return false;
    parent_column_ = column();
    take(TokenKind::dash, dash.size(), "-");
    return true;
  }

  void quoted() {
    const auto size = quoted_size(rest());
    const std::string_view whole = rest().substr(0, size.value_or(rest().size()));
    if (!size || !at_value_end(rest().substr(*size))) {
      if (!size || whole.find('\n') != std::string_view::npos)
        fail(at_, "this quote is not closed");
      fail(at_ + *size, "text follows the closing quote; put the whole value in quotes");
    }
    take(TokenKind::scalar, *size, whole,
         whole.front() == '"' ? Style::double_quoted : Style::single_quoted);
  }

  bool curly() {
    const auto found = curly_quoted(rest());
    if (!found) return false;
    if (found->straight == '"') {
      take(TokenKind::scalar, found->size, fmt::format("\"{}\"", found->content),
           Style::double_quoted);
    } else {
      take(TokenKind::scalar, found->size, single_quoted(found->content), Style::single_quoted);
    }
    return true;
  }

  bool block_scalar() {
    if (in_flow()) return false;
    const std::string_view header = rest().substr(0, word_size());
    const std::size_t digit = header.find_first_of("123456789");
    long indent = digit == std::string_view::npos ? 0 : parent_column_ + (header[digit] - '0');
    take(TokenKind::scalar, header.size(), header, Style::block);
    while (blank_size(rest()) > 0) blank();
    if (rest().starts_with('#')) comment();

    while (rest().starts_with('\n')) {
      line_end();
      while (blank_size(rest()) > 0 && (indent == 0 || column() < indent)) blank();
      const std::string_view line = rest_of_line();
      if (line.empty()) continue;
      if (column() <= parent_column_ || column() < indent) break;
      indent = column();
      scan_.clean += line;
      at_ += line.size();
      scan_.tokens.back().span.end = at_;
    }
    return true;
  }

  /// In `{gain: 2,5}` the 5 is no key, so the comma is part of the value.
  std::size_t with_decimal_commas(std::size_t size) const {
    if (!in_flow() || brackets_.back().symbol != '{' || !follows(TokenKind::colon)) return size;
    while (comma_between_digits(at_ + size)) {
      const std::size_t longer = size + 1 + plain_size(rest().substr(size + 1), true);
      if (skip_blanks(rest().substr(longer)).starts_with(':')) break;
      size = longer;
    }
    return size;
  }

  void plain() {
    const std::size_t size = with_decimal_commas(plain_size(rest(), in_flow()));
    const std::string value = with_plain_spaces(rest().substr(0, size));
    if (in_flow() && value.find("${") != std::string::npos) {
      faults_.error(
          source_.locate(at_),
          fmt::format("inside {{ }} or [ ], a value with a parameter needs quotes: \"{}\"",
                      value.size() <= 80 ? value : "${name}"));
    }
    const bool needs_quotes = in_flow() && value.find_first_of(",?{") != std::string::npos;
    take(TokenKind::scalar, size, needs_quotes ? single_quoted(value) : value);
    plain_is_open_ = !needs_quotes;
  }

  /// An unquoted scalar goes on over the lines that are indented further than its key.
  bool continue_plain() {
    if (!in_indentation_ || (!in_flow() && column() <= parent_column_)) return false;
    const std::size_t size = plain_size(rest(), in_flow());
    if (size == 0) return false;
    entry_column_ = column();
    in_indentation_ = false;
    scan_.clean += with_plain_spaces(rest().substr(0, size));
    at_ += size;
    scan_.tokens.back().span.end = at_;
    return true;
  }

  const Source& source_;
  std::string_view text_;
  std::size_t tab_width_;
  Diagnostics& faults_;
  Scan scan_;

  std::size_t at_ = 0;
  std::size_t clean_line_ = 0;  ///< Where the current line begins in `scan_.clean`.
  std::vector<Bracket> brackets_;
  long entry_column_ = 0;    ///< Of the line's first token after any dashes.
  long parent_column_ = -1;  ///< Of the key or dash whose value comes next.
  bool in_indentation_ = true;
  bool plain_is_open_ = false;
  bool document_ended_ = false;
};

}  // namespace

Scan scan(const Source& source, std::size_t tab_width, Diagnostics& faults) {
  return Scanner{source, tab_width, faults}.run();
}

}  // namespace tactus::engine::yaml
