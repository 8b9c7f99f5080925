#pragma once

#include "engine/diagram/budget.hpp"
#include "engine/diagram/document.hpp"

namespace tactus::engine {

/// The files of a diagram, each read once, and the chain of those that are being opened out.
class SubDiagrams {
public:
  SubDiagrams(const Document& top, Budget& budget, Diagnostics& faults);

  const std::vector<std::filesystem::path>& files() const { return files_; }

  /// Null after a fault, which is reported at `at`. Else call `leave` when done with it.
  const Document* enter(const std::filesystem::path& file, const Location& at);
  void leave() { chain_.pop_back(); }

private:
  struct File {
    Document document;
    std::filesystem::path identity;  ///< The same for every path that leads to it.
  };

  const File* load(const std::filesystem::path& file, const Location& at);
  void report_missing(const std::filesystem::path& file, const Location& at);

  Budget& budget_;
  Diagnostics& faults_;
  File top_;
  std::map<std::filesystem::path, File> loaded_;
  std::vector<std::filesystem::path> files_;
  std::vector<const File*> chain_;
  std::size_t uses_ = 0;
};

/// `path` as seen from the working directory, without the steps that lead nowhere.
std::filesystem::path resolve_path(const std::filesystem::path& base,
                                   const std::filesystem::path& path);

}  // namespace tactus::engine
