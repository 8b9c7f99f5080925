#include "engine/diagram/yaml/splicer.hpp"

#include <algorithm>

#include <tactus/text/strings.hpp>

#include "engine/diagram/yaml/emit.hpp"
#include "engine/diagram/yaml/lexical.hpp"

namespace tactus::engine::yaml {
namespace {

using Action = Change::Action;

std::size_t stride(const Node& parent) { return parent.kind == Kind::map ? 2 : 1; }

/// From the key or dash to the end of the value that is child `index`.
Span entry_span(const Node& parent, std::size_t index) {
  const Node& value = parent.children[index];
  return {parent.kind == Kind::map ? parent.children[index - 1].span.begin : value.lead,
          value.span.end};
}

Span point(std::size_t offset) { return {offset, offset}; }

std::string without_brackets(const Node& collection) {
  const std::string whole = emit_inline(collection, true);
  return whole.substr(1, whole.size() - 2);
}

}  // namespace

Splicer::Splicer(const Tree& tree) : tree_(tree), source_(tree.source) {
  const std::size_t margin = indent_at(tree.root.span.begin).size();
  for (const Node& section : tree.root.children) {
    if (section.kind != Kind::map || !is_block(section) || section.origin) continue;
    const std::string indent = indent_at(section.span.begin);
    if (indent.size() > margin) unit_ = indent.substr(margin);
    break;
  }
}

bool Splicer::add(const Change& change) {
  const Node* parent = &tree_.root;
  std::span<const Step> rest = change.path;
  for (; rest.size() > 1; rest = rest.subspan(1)) {
    const auto index = child_index(*parent, rest.front());
    if (!index) break;
    const Node& next = parent->children[*index];
    if (next.origin) return false;
    // What is empty has no layout to keep.
    if (next.children.empty() && change.action == Action::set) break;
    parent = &next;
  }
  return (rest.size() == 1 || change.action == Action::set) && add_at(change, *parent, rest);
}

bool Splicer::add_at(const Change& change, const Node& parent, std::span<const Step> rest) {
  const Step& step = rest.front();
  if (change.action == Action::insert) return insert(parent, *step.index, change.value);

  const auto index = child_index(parent, step);
  if (!index) {
    const bool is_merged = find(parent, rest.first(1)) != nullptr;
    return change.action == Action::set && !step.index && !(is_merged && rest.size() > 1) &&
           insert(parent, insertion_index(parent, step), wrapped(rest, change.value));
  }
  if (change.action == Action::erase) return erase(parent, *index);
  if (change.action == Action::set) {
    replace_value(parent, *index, wrapped(rest.subspan(1), change.value));
    return true;
  }
  const Node& key = parent.children[*index - 1];
  changed_.push_back(key.span);
  replace(key.span, emit_inline(scalar(change.value.text, key.style), parent.style == Style::flow));
  return true;
}

void Splicer::replace_value(const Node& parent, std::size_t index, const Node& value) {
  const Node& old = parent.children[index];
  const bool in_flow = parent.style == Style::flow;
  const Span after_lead{old.lead + 1, old.span.end};
  changed_.push_back(old.span);
  removed_.push_back(old.span);

  if (is_block(value) && !in_flow) {
    const std::string indent = indent_at(entry_span(parent, index).begin);
    if (parent.kind == Kind::list) {
      return replace(after_lead, emit_lines(value, indent + "  ", unit_).substr(indent.size() + 2));
    }
    replace(after_lead, "");
    replace(point(source_.line_end(old.span.end)), emit_lines(value, indent + unit_, unit_));
  } else if (old.span.size() == 0 || (is_block(old) && !old.origin)) {
    const bool has_lead = after_lead.begin <= after_lead.end;
    replace(has_lead ? after_lead : old.span,
            (has_lead ? " " : ": ") + emit_inline(value, in_flow));
  } else {
    replace(old.span, emit_inline(value, in_flow));
  }
}

/// `more` is a list or mapping like `parent`, whose children go before child `index`.
bool Splicer::insert(const Node& parent, std::size_t index, const Node& more) {
  if (parent.kind != more.kind || parent.children.empty() || index > parent.children.size()) {
    return false;
  }
  const Span neighbour = entry_span(parent, std::max(index, stride(parent)) - 1);
  changed_.push_back(neighbour);
  if (parent.style == Style::flow) {
    if (index == 0) replace(point(neighbour.begin), without_brackets(more) + ", ");
    if (index > 0) insert_in_flow(parent, index - 1, more);
    return true;
  }
  const std::size_t line = source_.line_begin(neighbour.begin);
  if (index == 0 && line == 0) return false;
  replace(point(index == 0 ? line - 1 : end_of_block(neighbour)),
          emit_lines(more, indent_at(neighbour.begin), unit_));
  return true;
}

void Splicer::insert_in_flow(const Node& parent, std::size_t previous, const Node& more) {
  const Span entry = entry_span(parent, previous);
  const std::string_view after = rest_of_line(entry.end);
  if (!starts_line(entry.begin) || (!after.empty() && after != ",")) {
    return replace(point(entry.end), ", " + without_brackets(more));
  }
  if (after.empty()) replace(point(entry.end), ",");
  replace(point(source_.line_end(entry.end)),
          '\n' + indent_at(entry.begin) + without_brackets(more) + std::string{after});
}

bool Splicer::erase(const Node& parent, std::size_t index) {
  const Span entry = entry_span(parent, index);
  const std::size_t step = stride(parent);
  const std::string_view after = rest_of_line(entry.end);
  changed_.push_back(entry);
  removed_.push_back(entry);

  if (starts_line(entry.begin) && (after.empty() || after == ",")) {
    if (parent.style == Style::block && parent.children.size() == step) {
      replace(point(parent.lead + 1), parent.kind == Kind::map ? " {}" : " []");
    }
    erase_lines(entry);
  } else if (index + step < parent.children.size()) {
    replace({entry.begin, entry_span(parent, index + step).begin}, "");
  } else if (parent.style == Style::flow) {
    replace({index >= step ? parent.children[index - step].span.end : entry.begin, entry.end}, "");
  } else {
    return false;
  }
  return true;
}

/// Takes the line feed before the lines, as the last line of a file may have none after it.
void Splicer::erase_lines(Span span) {
  Span lines{source_.line_begin(span.begin), source_.line_end(span.end)};
  std::string kept;
  for (const Span comment : tree_.comments_in(lines)) {
    if (!starts_line(comment.begin)) continue;
    kept += '\n';
    kept += source_.text({source_.line_begin(comment.begin), comment.end});
  }
  if (lines.begin > 0) --lines.begin;
  splices_.push_back({lines, std::move(kept)});
}

/// The comments in the span move to lines of their own above it.
void Splicer::replace(Span span, std::string text) {
  const std::size_t line = source_.line_begin(span.begin);
  const std::string_view whole = source_.text({line, source_.line_end(line)});
  const std::string_view margin = whole.substr(0, whole.size() - skip_blanks(whole).size());
  for (const Span comment : tree_.comments_in(span)) {
    splices_.push_back({point(line), std::string{margin}.append(source_.text(comment)) + '\n'});
  }
  splices_.push_back({span, std::move(text)});
}

/// An edit means one place only, so an alias of that place gets a copy of what it was.
void Splicer::write_out_aliases(const Node& node, bool in_flow) {
  if (!node.origin) {
    for (const Node& child : node.children) write_out_aliases(child, node.style == Style::flow);
    return;
  }
  const Span origin = *node.origin;
  const auto alters = [&](Span span) { return origin.contains(span); };
  const auto takes_origin = [&](Span span) { return span.contains(origin); };
  const auto takes_alias = [&](Span span) { return span.contains(node.span); };
  if (std::ranges::any_of(removed_, takes_alias)) return;
  if (std::ranges::any_of(changed_, alters) || std::ranges::any_of(removed_, takes_origin)) {
    replace(node.span, emit_inline(resolved(node), in_flow));
  }
}

std::optional<std::string> Splicer::text() {
  write_out_aliases(tree_.root, false);
  std::ranges::stable_sort(splices_, {}, [](const Splice& splice) {
    return std::pair{splice.span.begin, splice.span.end};
  });
  std::string result;
  std::size_t copied = 0;
  for (const auto& [span, text] : splices_) {
    if (span.begin < copied || span.end < span.begin) return std::nullopt;
    result.append(source_.text({copied, span.begin})).append(text);
    copied = span.end;
  }
  return result.append(source_.text(), copied);
}

/// The blanks that lead to the same column on a new line.
std::string Splicer::indent_at(std::size_t offset) const {
  std::string indent;
  for (const char c : source_.text({source_.line_begin(offset), offset})) {
    if ((c & 0xC0) != 0x80) indent += c == '\t' ? '\t' : ' ';
  }
  return indent;
}

bool Splicer::starts_line(std::size_t offset) const {
  return skip_blanks(source_.text({source_.line_begin(offset), offset})).empty();
}

/// Without its comment.
std::string_view Splicer::rest_of_line(std::size_t offset) const {
  const std::string_view rest = source_.text({offset, source_.line_end(offset)});
  return text::trim(rest.substr(0, rest.find('#')));
}

/// The end of an entry's last line, counting the comments that are indented under it.
std::size_t Splicer::end_of_block(Span entry) const {
  const std::size_t column = indent_at(entry.begin).size();
  std::size_t end = source_.line_end(entry.end);
  for (const Span comment : tree_.comments_in({end, source_.text().size()})) {
    const bool is_next = source_.line_begin(comment.begin) == end + 1 && starts_line(comment.begin);
    if (!is_next || indent_at(comment.begin).size() <= column) break;
    end = comment.end;
  }
  return end;
}

std::string rewritten(const Tree& tree, const Node& root) {
  std::string text;
  for (const Span comment : tree.comments) text.append(tree.source.text(comment)) += '\n';
  return text + (emit_lines(root, "", "  ") + '\n').substr(1);
}

}  // namespace tactus::engine::yaml
