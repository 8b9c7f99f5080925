#include "engine/diagram/diagnostics.hpp"

#include <algorithm>
#include <tuple>

#include <fmt/core.h>

#include "engine/diagram/limits.hpp"

namespace tactus::engine {

std::string to_string(const Diagnostic& diagnostic) {
  const Location& at = diagnostic.at;
  std::string line = at.file;
  if (at.line > 0) line += fmt::format(":{}:{}", at.line, at.column);
  if (!line.empty()) line += ": ";
  if (diagnostic.severity == Severity::warning) line += "warning: ";
  return line + diagnostic.message;
}

void Diagnostics::error(Location at, std::string message) {
  add({Severity::error, std::move(at), std::move(message)});
}

void Diagnostics::warning(Location at, std::string message) {
  add({Severity::warning, std::move(at), std::move(message)});
}

void Diagnostics::add(const Diagnostics& others) {
  for (const Diagnostic& item : others.items_) add(item);
}

void Diagnostics::add(Diagnostic item) {
  const bool is_error = item.severity == Severity::error;
  if (full() || (!is_error && items_.size() - errors_ >= limits::errors)) return;
  if (std::ranges::find(items_, item) != items_.end()) return;
  if (is_error) ++errors_;
  if (full()) item.message = fmt::format("too many errors; only {} are shown", limits::errors);
  items_.push_back(std::move(item));
}

bool Diagnostics::has_errors() const { return errors_ > 0; }

bool Diagnostics::full() const { return errors_ > limits::errors; }

std::vector<Diagnostic> Diagnostics::sorted() const {
  std::vector<Diagnostic> items = items_;
  const auto place = [](const Diagnostic& item) {
    return std::tie(item.at.file, item.at.line, item.at.column);
  };
  std::ranges::stable_sort(items.begin(), items.end() - (full() ? 1 : 0), {}, place);
  return items;
}

}  // namespace tactus::engine
