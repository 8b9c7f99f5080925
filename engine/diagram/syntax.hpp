#pragma once

#include <string_view>

#include "engine/diagram/flat.hpp"

// The words of the format, and the small grammars within its values.
namespace tactus::engine {

using Words = std::vector<std::string>;

// Each in the order in which a new key is put into a file.
const Words& diagram_keys();
const Words& component_keys();
const Words& output_keys();
const Words& wire_keys();

/// The one of `words` that `word` is, in any letter case.
std::optional<std::size_t> find_word(std::string_view word, const Words& words);

/// The candidate that `text::did_you_mean` would offer, or "".
std::string likely_meant(std::string_view word, const Words& candidates);

/// The end of a message about an unknown word: what was likely meant, or else what there is.
std::string offer(std::string_view word, const Words& candidates);

/// What is wrong with the name of a component, parameter, export or thread; or "".
std::string name_fault(std::string_view name);

/// From `component.port`. Nothing if the text has another form.
std::optional<Endpoint> parse_endpoint(std::string_view text, Location at = {});

/// The two sides of `a.out -> b.in`, as views into `text`. Nothing unless it has just one arrow.
std::optional<std::pair<std::string_view, std::string_view>> split_arrow(std::string_view text);

/// Whether a component's type names a diagram file.
bool is_sub_diagram(std::string_view type);

/// How to write a value so that no `${` in it is taken for a parameter.
std::string escape_parameters(std::string_view literal);

}  // namespace tactus::engine
