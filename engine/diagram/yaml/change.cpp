#include "engine/diagram/yaml/change.hpp"

#include <algorithm>

#include <tactus/text/strings.hpp>

#include "engine/diagram/edit_error.hpp"

namespace tactus::engine::yaml {
namespace {

using Action = Change::Action;

bool matches(const Node& key, const Step& step) {
  if (key.kind != Kind::scalar) return false;
  return step.words != nullptr ? text::equal_ignoring_case(key.text, step.key)
                               : key.text == step.key;
}

const Node* child(const Node& node, const Step& step) {
  if (const auto index = child_index(node, step)) return &node.children[*index];
  if (!child_index(node, {"<<"})) return nullptr;
  for (const auto& [key, value] : entries(node)) {
    if (!step.index && matches(key, step)) return &value;
  }
  return nullptr;
}

/// Makes the value if it is not there.
Node& descend(Node& node, const Step& step) {
  if (const auto index = child_index(node, step)) return node.children[*index];
  if (node.kind == Kind::null) node = map({}, step.style);
  if (node.kind != Kind::map || step.index) {
    throw EditError("there is no mapping to hold " + text::quoted(step.key) +
                    "; mend the file first");
  }
  const auto place = node.children.begin() + insertion_index(node, step);
  return *std::next(node.children.insert(place, {scalar(step.key), Node{}}));
}

void append(std::vector<Change>& all, std::vector<Change> more) {
  std::ranges::move(more, std::back_inserter(all));
}

/// Items that stay are left alone, so that their comments stay with them.
std::vector<Change> refine_list(const Change& change, const Node& old, const Node& root) {
  std::span<const Node> before = old.children;
  std::span<const Node> after = change.value.children;
  while (!before.empty() && !after.empty() && same(before.back(), after.back())) {
    before = before.first(before.size() - 1);
    after = after.first(after.size() - 1);
  }
  std::vector<Change> changes;
  std::size_t at = 0;
  for (; at < std::min(before.size(), after.size()); ++at) {
    append(changes, refine({Action::set, change.path / Step{.index = at}, after[at]}, root));
  }
  for (std::size_t index = before.size(); index-- > at;) {
    changes.push_back({Action::erase, change.path / Step{.index = index}});
  }
  if (at < after.size()) {
    changes.push_back(
        {Action::insert, change.path / Step{.index = at}, list({after.begin() + at, after.end()})});
  }
  return changes;
}

std::vector<Change> refine_map(const Change& change, const Node& old, const Node& root) {
  std::vector<Change> changes;
  for (const auto& [key, value] : entries(change.value)) {
    append(changes, refine({Action::set, change.path / Step{key.text}, value}, root));
  }
  for (const auto& [key, value] : entries(old)) {
    if (child_index(change.value, {key.text})) continue;
    changes.push_back({Action::erase, change.path / Step{key.text}});
  }
  // Changing entries one by one cannot put them in another order.
  Node result = resolved(old);
  for (const Change& each : changes) apply({each.action, {each.path.back()}, each.value}, result);
  if (!same(result, change.value)) return {change};
  return changes;
}

}  // namespace

Path operator/(Path path, Step step) {
  path.push_back(std::move(step));
  return path;
}

std::optional<std::size_t> child_index(const Node& node, const Step& step) {
  if (step.index) {
    return node.kind == Kind::list && *step.index < node.children.size() ? step.index
                                                                         : std::nullopt;
  }
  for (std::size_t i = 0; node.kind == Kind::map && i + 1 < node.children.size(); i += 2) {
    if (matches(node.children[i], step)) return i + 1;
  }
  return std::nullopt;
}

std::size_t insertion_index(const Node& node, const Step& step) {
  if (step.words == nullptr) return node.children.size();
  const auto rank = [&](const std::string& key) {
    return std::ranges::find(*step.words, text::lower(key));
  };
  for (std::size_t end = node.children.size(); end >= 2; end -= 2) {
    const std::string& key = node.children[end - 2].text;
    if (key == "<<" || rank(key) < rank(step.key)) return end;
  }
  return node.children.size();
}

const Node* find(const Node& root, std::span<const Step> path) {
  const Node* node = &root;
  for (const Step& step : path) {
    if (node != nullptr) node = child(*node, step);
  }
  return node;
}

Node wrapped(std::span<const Step> path, Node value) {
  if (path.empty()) return value;
  return map({scalar(path.front().key), wrapped(path.subspan(1), std::move(value))},
             path.front().style);
}

void apply(const Change& change, Node& root) {
  Node* parent = &root;
  for (const Step& step : std::span{change.path}.first(change.path.size() - 1)) {
    parent = &descend(*parent, step);
  }
  const Step& last = change.path.back();
  std::vector<Node>& children = parent->children;
  if (change.action == Action::set) {
    descend(*parent, last) = change.value;
  } else if (change.action == Action::insert) {
    const std::vector<Node>& items = change.value.children;
    children.insert(children.begin() + *last.index, items.begin(), items.end());
  } else if (const auto index = child_index(*parent, last)) {
    const auto value = children.begin() + *index;
    if (change.action == Action::rename) {
      std::prev(value)->text = change.value.text;
    } else {
      children.erase(last.index ? value : std::prev(value), std::next(value));
    }
  }
}

std::vector<Change> refine(Change change, const Node& root) {
  if (change.action == Action::insert) return {change};
  const Node* old = find(root, change.path);
  if (old == nullptr && change.action != Action::set) return {};
  if (old == nullptr || change.action != Action::set) return {change};

  if (same(*old, change.value)) return {};
  if (old->kind != change.value.kind) return {change};
  if (old->is_collection() && old->children.empty()) return {change};
  change.value.style = old->style;
  if (old->kind == Kind::list) return refine_list(change, *old, root);
  if (old->kind == Kind::map) return refine_map(change, *old, root);
  return {change};
}

}  // namespace tactus::engine::yaml
