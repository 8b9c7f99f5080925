#include "engine/diagram/sub_diagrams.hpp"

#include <fmt/core.h>

#include <tactus/text/strings.hpp>
#include <tactus/text/suggest.hpp>

namespace tactus::engine {
namespace {

namespace fs = std::filesystem;

/// Reading a file takes about this many times its size.
constexpr std::size_t reading_cost = 16;
constexpr std::size_t most_neighbours = 1000;

fs::path identity_of(const fs::path& file) {
  std::error_code error;
  const fs::path identity = weakly_canonical(file, error);
  return error ? file : identity;
}

std::vector<std::string> neighbours_of(const fs::path& file) {
  std::vector<std::string> names;
  std::error_code error;
  for (fs::directory_iterator entry{"." / file.parent_path(), error};
       entry != fs::directory_iterator{} && names.size() < most_neighbours;
       entry.increment(error)) {
    names.push_back(entry->path().filename());
  }
  std::ranges::sort(names);
  return names;
}

}  // namespace

fs::path resolve_path(const fs::path& base, const fs::path& path) {
  const fs::path whole = base / path;
  const fs::path shorter = whole.lexically_normal();
  // After a symbolic link, ".." does not undo the step before it.
  const bool goes_up = std::find(whole.begin(), whole.end(), "..") != whole.end();
  return !goes_up || identity_of(shorter) == identity_of(whole) ? shorter : whole;
}

SubDiagrams::SubDiagrams(const Document& top, Budget& budget, Diagnostics& faults)
    : budget_(budget),
      faults_(faults),
      top_{top, identity_of(top.file())},
      files_{top.file()},
      chain_{&top_} {}

const Document* SubDiagrams::enter(const fs::path& file, const Location& at) {
  if (++uses_ > limits::sub_diagrams) {
    throw LimitPassed{at, fmt::format("sub-diagrams are used more than the limit of {} times",
                                      limits::sub_diagrams)};
  }
  const File* found = load(file, at);
  if (found == nullptr) return nullptr;

  if (auto link = std::ranges::find(chain_, found->identity, &File::identity);
      link != chain_.end()) {
    std::string cycle;
    for (; link != chain_.end(); ++link) cycle += (*link)->document.file().string() + " -> ";
    faults_.error(at, "a diagram includes itself: " + cycle + file.string());
    return nullptr;
  }
  if (chain_.size() > limits::diagram_depth) {
    throw LimitPassed{at, fmt::format("sub-diagrams are nested deeper than the limit of {} levels",
                                      limits::diagram_depth)};
  }
  if (!found->document.written().complete) return nullptr;
  chain_.push_back(found);
  return &found->document;
}

const SubDiagrams::File* SubDiagrams::load(const fs::path& file, const Location& at) {
  if (const auto found = loaded_.find(file); found != loaded_.end()) return &found->second;
  fs::path identity = identity_of(file);
  if (identity == top_.identity) return &top_;

  std::error_code error;
  const std::size_t size = file_size(file, error);  // Fails for a pipe or device too.
  if (error) {
    report_missing(file, at);
    return nullptr;
  }
  budget_.spend(std::min(size, limits::file_bytes) * reading_cost, at);
  files_.push_back(file);
  File loaded{Document::load(file, faults_), std::move(identity)};
  return &loaded_.emplace(file, std::move(loaded)).first->second;
}

void SubDiagrams::report_missing(const fs::path& file, const Location& at) {
  if (faults_.full()) return;
  const std::string what = fmt::format("the sub-diagram {}", text::quoted(file.string()));
  if (std::error_code ignored; exists(file, ignored)) {
    faults_.error(at, what + " is not a file");
    return;
  }
  const std::vector<std::string> neighbours = neighbours_of(file);
  budget_.spend(neighbours.size() * sizeof(fs::path), at);
  faults_.error(
      at, what + " does not exist" + text::did_you_mean(file.filename().string(), neighbours));
}

}  // namespace tactus::engine
