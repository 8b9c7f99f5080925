#include "engine/diagram/yaml/parse.hpp"

#include <algorithm>
#include <map>
#include <sstream>

#include <fmt/core.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include "engine/diagram/limits.hpp"
#include "engine/diagram/yaml/scan.hpp"

namespace tactus::engine::yaml {
namespace {

/// Builds nodes from yaml-cpp's events, and throws its exception at a limit.
class Builder : public YAML::EventHandler {
public:
  Builder(const Source& source, const Scan& scan, Node& root)
      : source_(source), tokens_(scan.tokens), root_(root) {}

  void OnDocumentStart(const YAML::Mark& mark) override {
    // yaml-cpp takes whatever is left over for another document, and may do so for ever.
    if (std::exchange(started_, true)) throw YAML::Exception(mark, YAML::ErrorMsg::END_OF_MAP);
  }
  void OnDocumentEnd() override {}

  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    // The mark of a value that was left out is that of some token near it.
    const std::size_t index = content_at(mark);
    const bool is_key = kind_of(index + 1) == TokenKind::colon;
    if (kind_of(index) != TokenKind::scalar || index < next_token_ || is_key != expects_key()) {
      add(left_out(), mark, anchor);
      return;
    }
    Node node = placed(is_key ? Kind::scalar : Kind::null, index);
    node.text = source_.text(node.span);
    add(std::move(node), mark, anchor);
  }

  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                const std::string& value) override {
    Node node = placed(Kind::scalar, content_at(mark));
    node.text = value;
    add(std::move(node), mark, anchor);
  }

  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const Node* target = &root_;
    for (const std::size_t index : anchors_.at(anchor)) target = &target->children[index];
    if (std::ranges::find(open_, target) != open_.end()) {
      throw YAML::Exception(mark, "this alias refers to a value that contains it");
    }
    count_copy(*target, open_.size(), mark);
    Node node = placed(target->kind, content_at(mark));
    node.style = target->style;
    node.text = target->text;
    node.children = target->children;
    node.origin = target->span;
    add(std::move(node), mark, YAML::NullAnchor);
  }

  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value style) override {
    open(Kind::list, style, mark, anchor);
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value style) override {
    open(Kind::map, style, mark, anchor);
  }
  void OnSequenceEnd() override { close(); }
  void OnMapEnd() override { close(); }

private:
  TokenKind kind_of(std::size_t index) const {
    return index < tokens_.size() ? tokens_[index].kind : TokenKind::other;
  }

  /// The token at the mark, or the one after if that is an anchor.
  std::size_t content_at(const YAML::Mark& mark) const {
    const auto position = static_cast<std::size_t>(mark.pos);
    std::size_t index =
        std::ranges::lower_bound(tokens_, position, {}, &Token::clean_begin) - tokens_.begin();
    while (kind_of(index) == TokenKind::anchor) ++index;
    return index;
  }

  bool expects_key() const {
    return !open_.empty() && open_.back()->kind == Kind::map &&
           open_.back()->children.size() % 2 == 0;
  }

  Node placed(Kind kind, std::size_t index) {
    if (index >= tokens_.size()) return {kind};
    Node node{.kind = kind, .style = tokens_[index].style, .span = tokens_[index].span};
    std::size_t first = index;
    while (kind_of(first - 1) == TokenKind::anchor) --first;
    const bool is_led =
        kind_of(first - 1) == TokenKind::colon || kind_of(first - 1) == TokenKind::dash;
    node.lead = tokens_[is_led ? first - 1 : first].span.begin;
    next_token_ = node.kind == Kind::list || node.kind == Kind::map ? index : index + 1;
    return node;
  }

  Node left_out() {
    const bool in_list = !open_.empty() && open_.back()->kind == Kind::list;
    Span lead = next_token_ > 0 ? tokens_[next_token_ - 1].span : Span{};
    lead.begin = lead.end;
    if (kind_of(next_token_) == (in_list ? TokenKind::dash : TokenKind::colon)) {
      lead = tokens_[next_token_++].span;
    }
    return {.span = {lead.end, lead.end}, .lead = lead.begin};
  }

  void count(std::size_t depth, const YAML::Mark& mark) {
    if (depth > limits::nesting) {
      throw YAML::Exception(
          mark, fmt::format("the nesting is deeper than the limit of {} levels", limits::nesting));
    }
    if (++values_ > limits::values) {
      throw YAML::Exception(mark, fmt::format("the file has more than the limit of {} values, "
                                              "counting those that aliases repeat",
                                              limits::values));
    }
  }

  void count_copy(const Node& node, std::size_t depth, const YAML::Mark& mark) {
    count(depth, mark);
    aliased_bytes_ += node.text.size();
    if (aliased_bytes_ > limits::aliased_bytes) {
      throw YAML::Exception(mark, fmt::format("the aliases repeat more than the limit of {} MiB",
                                              limits::aliased_bytes >> 20));
    }
    for (const Node& child : node.children) count_copy(child, depth + 1, mark);
  }

  Node& add(Node node, const YAML::Mark& mark, YAML::anchor_t anchor) {
    count(open_.size(), mark);
    Node& added = open_.empty() ? root_ : open_.back()->children.emplace_back();
    added = std::move(node);
    if (anchor != YAML::NullAnchor) {
      for (const Node* parent : open_) anchors_[anchor].push_back(parent->children.size() - 1);
      anchors_.try_emplace(anchor);
    }
    return added;
  }

  void open(Kind kind, YAML::EmitterStyle::value style, const YAML::Mark& mark,
            YAML::anchor_t anchor) {
    Node node = placed(kind, content_at(mark));
    node.style = style == YAML::EmitterStyle::Flow ? Style::flow : Style::block;
    open_.push_back(&add(std::move(node), mark, anchor));
  }

  void close() {
    Node& node = *open_.back();
    open_.pop_back();
    if (!node.children.empty())
      node.span.end = std::max(node.span.end, node.children.back().span.end);
    while (next_token_ < tokens_.size() && tokens_[next_token_].span.begin < node.span.end) {
      ++next_token_;
    }
  }

  const Source& source_;
  const std::vector<Token>& tokens_;
  Node& root_;
  std::vector<Node*> open_;
  /// The way from the root to each anchor's node, as nodes move while their lists grow.
  std::map<YAML::anchor_t, std::vector<std::size_t>> anchors_;
  std::size_t next_token_ = 0;  ///< The first that no node has used.
  std::size_t values_ = 0;
  std::size_t aliased_bytes_ = 0;
  bool started_ = false;
};

std::string explain(std::string_view message) {
  namespace said = YAML::ErrorMsg;
  if (message == said::MAP_VALUE) {
    return "a key cannot start here: check the indentation, that each key before it ends in a "
           "colon and a space, and that text with ': ' in it is in quotes";
  }
  if (message == said::END_OF_MAP || message == said::END_OF_SEQ || message == said::BLOCK_ENTRY) {
    return "this does not continue what is above it: check the indentation, and that a key ends "
           "in a colon and a space";
  }
  if (message == said::END_OF_MAP_FLOW || message == said::END_OF_SEQ_FLOW) {
    return "expected a comma or the closing bracket here";
  }
  if (message.starts_with(said::UNKNOWN_ANCHOR) || message == said::ALIAS_NOT_FOUND) {
    return "no anchor above has the name of this alias; put text that starts with * in quotes";
  }
  if (message.starts_with(said::INVALID_ESCAPE) || message == said::INVALID_HEX) {
    return "in double quotes a backslash starts an escape, and this one is unknown; use single "
           "quotes";
  }
  if (message == said::UNKNOWN_TOKEN || message == said::CHAR_IN_BLOCK) {
    return "a value cannot start like this; put it in quotes";
  }
  return std::string{message};
}

std::size_t source_offset(const Scan& scan, const YAML::Mark& mark) {
  const auto position = static_cast<std::size_t>(std::max(mark.pos, 0));
  const auto after = std::ranges::upper_bound(scan.tokens, position, {}, &Token::clean_begin);
  if (after == scan.tokens.begin()) return 0;
  const Token& token = *std::prev(after);
  return std::min(token.span.begin + (position - token.clean_begin), token.span.end);
}

/// What a text means if a tab has a certain width.
struct Reading {
  Node root;
  std::vector<Span> comments;
  std::optional<std::size_t> first_tab;
  bool complete = true;
  Diagnostics faults;
};

Reading read(const Source& source, std::size_t tab_width) {
  Reading reading;
  Scan scanned = scan(source, tab_width, reading.faults);
  reading.comments = std::move(scanned.comments);
  reading.first_tab = scanned.first_tab;
  reading.complete = scanned.complete;
  try {
    std::istringstream stream{scanned.clean};
    YAML::Parser parser{stream};
    Builder builder{source, scanned, reading.root};
    if (parser.HandleNextDocument(builder)) parser.HandleNextDocument(builder);
  } catch (const YAML::Exception& error) {
    if (scanned.complete) {
      reading.faults.error(source.locate(source_offset(scanned, error.mark)), explain(error.msg));
    }
    reading.complete = false;
  }
  return reading;
}

/// Tabs may indent if all the usual widths that make sense of the file make the same sense.
Reading read_with_any_tab_width(const Source& source) {
  Reading best = read(source, 2);
  if (!best.first_tab) return best;
  for (const std::size_t width : {4, 8}) {
    Reading other = read(source, width);
    if (!other.complete) continue;
    if (!best.complete) {
      best = std::move(other);
    } else if (!same(best.root, other.root)) {
      best.faults.error(source.locate(*best.first_tab),
                        "what this file means depends on the width of a tab; indent with spaces");
      best.complete = false;
      break;
    }
  }
  return best;
}

}  // namespace

std::span<const Span> Tree::comments_in(Span span) const {
  const auto first = std::ranges::lower_bound(comments, span.begin, {}, &Span::begin);
  return {first, std::ranges::upper_bound(first, comments.end(), span.end, {}, &Span::end)};
}

Tree parse(Source source, Diagnostics& faults) {
  if (source.text().size() > limits::file_bytes) {
    faults.error(source.locate(0),
                 fmt::format("the file is larger than the limit of {} bytes", limits::file_bytes));
    return {.source = std::move(source), .complete = false};
  }
  Reading reading = read_with_any_tab_width(source);
  faults.add(reading.faults);
  return {std::move(source), std::move(reading.root), std::move(reading.comments),
          reading.complete};
}

}  // namespace tactus::engine::yaml
