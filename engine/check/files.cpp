#include <map>

#include <fmt/core.h>
#include <sys/stat.h>

#include "engine/check/passes.hpp"

namespace tactus::engine {
namespace {

namespace fs = std::filesystem;

/// The same for all paths to one file, through links too. Empty for a device or a pipe, which may
/// well be shared.
std::string identity_of(const fs::path& path) {
  if (path == "-") return "standard output";
  // Output folders are created, so `new/../input.csv` counts as the file that it will then be.
  std::error_code error;
  const fs::path resolved = fs::weakly_canonical(fs::absolute(path, error), error);
  struct stat status{};
  if (stat(path.c_str(), &status) != 0 && stat(resolved.c_str(), &status) != 0) return resolved;
  const bool stored = S_ISREG(status.st_mode) || S_ISDIR(status.st_mode);
  return stored ? fmt::format("{}:{}", status.st_dev, status.st_ino) : "";
}

}  // namespace

void check_files(const Plan& plan, Diagnostics& diagnostics) {
  std::map<std::string, const FileUse*> readers;
  for (const FileUse& use : plan.files_read) readers.emplace(identity_of(use.path), &use);
  std::map<std::string, const FileUse*> writers;
  for (const FileUse& use : plan.files_written) {
    const std::string identity = identity_of(use.path);
    if (identity.empty()) continue;
    if (const auto reader = readers.find(identity); reader != readers.end()) {
      diagnostics.error(
          use.at,
          fmt::format(
              "{} would overwrite {}, which is an input of this run ({}); choose another name",
              use.user, use.path.string(), reader->second->user));
    } else if (const auto [writer, first] = writers.emplace(identity, &use); !first) {
      diagnostics.error(use.at,
                        fmt::format("{} and {} would both write {}", writer->second->user, use.user,
                                    use.path == "-" ? identity : use.path.string()));
    }
  }
}

}  // namespace tactus::engine
