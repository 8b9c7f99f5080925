#include "engine/diagram/yaml/node.hpp"

#include <algorithm>
#include <set>
#include <span>

namespace tactus::engine::yaml {
namespace {

std::vector<Entry> own_entries(const Node& node) {
  std::vector<Entry> own;
  if (node.kind != Kind::map) return own;
  for (std::size_t i = 0; i + 1 < node.children.size(); i += 2) {
    own.push_back({node.children[i], node.children[i + 1]});
  }
  return own;
}

std::span<const Node> merged_maps(const Node& value) {
  if (value.kind == Kind::list) return value.children;
  return {&value, 1};
}

bool has_merge(const Node& node) { return std::ranges::any_of(own_entries(node), is_merge); }

using Pair = std::pair<const Node*, const Node*>;

std::vector<Pair> pairs_of(const Node& node, bool in_order) {
  std::vector<Pair> pairs;
  for (const auto& [key, value] : entries(node)) pairs.emplace_back(&key, &value);
  if (!in_order) {
    std::ranges::stable_sort(pairs, [](Pair x, Pair y) { return x.first->text < y.first->text; });
  }
  return pairs;
}

}  // namespace

Node scalar(std::string text, Style style) { return {Kind::scalar, style, std::move(text)}; }

Node list(std::vector<Node> items, Style style) {
  return {Kind::list, style, {}, std::move(items)};
}

Node map(std::vector<Node> keys_and_values, Style style) {
  return {Kind::map, style, {}, std::move(keys_and_values)};
}

bool is_merge(Entry entry) {
  return entry.key.text == "<<" && entry.key.style == Style::plain &&
         std::ranges::all_of(merged_maps(entry.value),
                             [](const Node& node) { return node.kind == Kind::map; });
}

std::vector<Entry> entries(const Node& node) {
  std::vector<Entry> own = own_entries(node);
  if (std::ranges::none_of(own, is_merge)) return own;

  std::set<std::string_view> taken;
  for (const Entry& entry : own) taken.insert(entry.key.text);
  std::vector<Entry> all;
  for (const Entry& entry : own) {
    if (!is_merge(entry)) {
      all.push_back(entry);
      continue;
    }
    for (const Node& other : merged_maps(entry.value)) {
      for (const Entry& merged : entries(other)) {
        if (taken.insert(merged.key.text).second) all.push_back(merged);
      }
    }
  }
  return all;
}

Node resolved(const Node& node) {
  Node copy{node.kind, node.style, node.text};
  if (node.kind == Kind::list) {
    for (const Node& item : node.children) copy.children.push_back(resolved(item));
  }
  for (const auto& [key, value] : entries(node)) {
    copy.children.push_back(resolved(key));
    copy.children.push_back(resolved(value));
  }
  return copy;
}

bool same(const Node& a, const Node& b) {
  if (a.kind != b.kind) return false;
  if (a.kind == Kind::scalar) return a.text == b.text;
  if (a.kind == Kind::list) return std::ranges::equal(a.children, b.children, same);
  const bool in_order = !has_merge(a) && !has_merge(b);
  return std::ranges::equal(pairs_of(a, in_order), pairs_of(b, in_order), [](Pair x, Pair y) {
    return same(*x.first, *y.first) && same(*x.second, *y.second);
  });
}

}  // namespace tactus::engine::yaml
