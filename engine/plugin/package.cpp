#include "engine/plugin/package.hpp"

#include <fstream>
#include <map>
#include <mutex>

#include <dlfcn.h>
#include <fmt/core.h>
#include <link.h>
#include <sys/stat.h>
#include <unistd.h>

#include "engine/plugin/description.hpp"

namespace tactus::engine {
namespace {

constexpr std::uint32_t max_entries = 10'000;

/// The loader maps a file without looking at its length, so a library that was cut short, or is
/// still being copied, would end the whole process with SIGBUS.
void require_whole_library(const std::filesystem::path& file) {
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(file, error);
  if (error) throw Error(error.message());
  std::ifstream stream{file, std::ios::binary};
  if (!stream) throw Error(std::generic_category().message(errno));

  ElfW(Ehdr) header{};
  stream.read(reinterpret_cast<char*>(&header), sizeof header);
  if (!stream || std::memcmp(header.e_ident, ELFMAG, SELFMAG) != 0) {
    throw Error("it is not a shared library");
  }
  if (header.e_phentsize != sizeof(ElfW(Phdr))) return;  // Of another machine: dlopen says so.
  stream.seekg(static_cast<std::streamoff>(header.e_phoff));
  for (int i = 0; i < header.e_phnum; ++i) {
    ElfW(Phdr) segment{};
    stream.read(reinterpret_cast<char*>(&segment), sizeof segment);
    if (!stream || segment.p_offset > size || segment.p_filesz > size - segment.p_offset) {
      throw Error("the library is cut short; build or copy it again");
    }
  }
}

std::string loader_error(const std::filesystem::path& file) {
  std::string text = detail::from_c(dlerror());
  if (const std::string prefix = file.string() + ": "; text.starts_with(prefix)) {
    text.erase(0, prefix.size());
  }
  if (text.starts_with("undefined symbol")) text += "; link the library that defines it";
  return text;
}

/// The loader hands back what it has for a name that it knows, so each version of a file gets a
/// name of its own. That is in the same folder, for the libraries that it finds through $ORIGIN.
void* open_library(const std::filesystem::path& file, Loading loading) {
  static std::mutex mutex;
  static std::map<std::filesystem::path, std::map<std::string, void*>> opened;
  const std::lock_guard lock{mutex};
  auto& versions = opened[file];
  void*& library = versions[stamp_of(file)];
  if (library != nullptr) return library;

  std::filesystem::path name = file.parent_path();
  const std::filesystem::path copy =
      name / fmt::format(".{}.{}.{}", file.filename().string(), getpid(), versions.size());
  for (std::size_t i = 1; i < versions.size(); ++i) name /= ".";
  std::error_code unwritable;
  name =
      loading == Loading::copy && copy_file(file, copy, unwritable) ? copy : name / file.filename();
  library = dlopen(name.c_str(), RTLD_NOW | RTLD_LOCAL);
  if (loading == Loading::copy) remove(copy, unwritable);
  if (library == nullptr) throw Error(loader_error(name));
  return library;
}

std::string checked_name(const char* text, const char* what) {
  std::string name = detail::from_c(text);
  const auto allowed = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_' || c == '-'; };
  if (name.empty() || !std::ranges::all_of(name, allowed)) {
    throw Error(fmt::format("'{}' cannot name a {}: use letters, digits, _ and -", name, what));
  }
  return name;
}

void add_component(Package& package, const TactusComponentType* theirs) {
  const TactusComponentType type = detail::widened(theirs);
  std::string name = package.name + '.' + checked_name(type.name, "component");
  if (type.create == nullptr || type.destroy == nullptr || type.process == nullptr) {
    throw Error(fmt::format("{} lacks create, destroy or process", name));
  }
  if (index_named(package.components, name)) throw Error(fmt::format("it offers {} twice", name));
  package.components.push_back({std::move(name), detail::from_c(type.help), theirs});
}

}  // namespace

Package read_package(const TactusPackage& table) {
  // Nothing but the version may be read until that is known to be ours.
  if (table.abi_version != TACTUS_ABI_VERSION) {
    throw Error(
        fmt::format("it was built for plugin ABI version {}, and this Tactus has version {}; "
                    "rebuild it with this version's SDK",
                    table.abi_version, TACTUS_ABI_VERSION));
  }
  const TactusPackage known = detail::widened(&table);
  Package package{checked_name(known.name, "package"), {}, {}, {}, known.load_script};
  for (std::uint32_t i = 0; known.component != nullptr && i < max_entries; ++i) {
    const TactusComponentType* type = known.component(i);
    if (type == nullptr) break;
    add_component(package, type);
  }
  for (std::uint32_t i = 0; known.type != nullptr && i < max_entries; ++i) {
    const TactusType* type = known.type(i);
    if (type == nullptr) break;
    package.types.push_back(type);
  }
  return package;
}

std::string stamp_of(const std::filesystem::path& file) {
  struct stat facts{};
  if (stat(file.c_str(), &facts) != 0) return {};
  return fmt::format("{} {} {}.{};", facts.st_ino, facts.st_size, facts.st_mtim.tv_sec,
                     facts.st_mtim.tv_nsec);
}

Package load_script(const std::filesystem::path& file, const Package& interpreter) {
  Package package{checked_name(file.stem().c_str(), "package"), file, {}, {}};
  if (stamp_of(file).empty()) throw Error(std::generic_category().message(errno));
  const TactusScript* theirs = interpreter.load_script(file.c_str());
  if (theirs == nullptr) throw Error("out of memory");
  const TactusScript script = detail::widened(theirs);
  if (script.error != nullptr) throw Error(script.error);
  for (const TactusComponentType* type : std::span{script.components, script.component_count})
    add_component(package, type);
  package.types.assign(script.types, script.types + script.type_count);
  return package;
}

Package load_package(const std::filesystem::path& file, Loading loading) {
  require_whole_library(file);
  void* library = open_library(std::filesystem::absolute(file), loading);
  const void* table = dlsym(library, "tactus_package");
  if (table == nullptr) {
    throw Error(
        "it is not a Tactus package: it lacks the symbol 'tactus_package', which "
        "TACTUS_PACKAGE(...) defines");
  }
  Package package = read_package(*static_cast<const TactusPackage*>(table));
  package.file = file;
  return package;
}

}  // namespace tactus::engine
