#include "engine/diagram/yaml/edit.hpp"

#include "engine/diagram/edit_error.hpp"
#include "engine/diagram/yaml/splicer.hpp"

namespace tactus::engine::yaml {
namespace {

Edited read_back(const Tree& old, std::string text) {
  Diagnostics faults;
  Tree tree = parse({old.source.file(), std::move(text)}, faults);
  return {std::move(tree), std::move(faults)};
}

bool holds(const Edited& edited, const Node& expected) {
  return edited.tree.complete && same(edited.tree.root, expected);
}

std::optional<Edited> in_place(const Tree& tree, std::span<const Change> changes,
                               const Node& expected) {
  Splicer splicer{tree};
  for (const Change& change : changes) {
    if (!splicer.add(change)) return std::nullopt;
  }
  auto text = splicer.text();
  if (!text) return std::nullopt;
  Edited edited = read_back(tree, std::move(*text));
  if (!holds(edited, expected)) return std::nullopt;
  return edited;
}

/// Writes ever larger parts around `path` anew, and in the end the whole file.
Edited by_rewriting(const Tree& tree, Path path, const Node& expected) {
  for (path.pop_back(); !path.empty(); path.pop_back()) {
    const Change whole{Change::Action::set, path, *find(expected, path)};
    if (auto edited = in_place(tree, {&whole, 1}, expected)) return std::move(*edited);
  }
  Edited edited = read_back(tree, rewritten(tree, expected));
  if (holds(edited, expected)) return edited;
  const std::vector<Diagnostic> faults = edited.faults.sorted();
  throw EditError("the file could not be read after this edit" +
                  (faults.empty() ? "" : ": " + faults.front().message));
}

}  // namespace

Edited edit(const Tree& tree, std::span<const Change> changes) {
  Node expected = resolved(tree.root);
  for (const Change& change : changes) apply(change, expected);
  if (auto edited = in_place(tree, changes, expected)) return std::move(*edited);
  if (changes.size() == 1) return by_rewriting(tree, changes.front().path, expected);

  const std::size_t half = changes.size() / 2;
  return edit(edit(tree, changes.first(half)).tree, changes.subspan(half));
}

}  // namespace tactus::engine::yaml
