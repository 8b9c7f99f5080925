#include "engine/plugin/registry.hpp"

#include <cstdlib>
#include <sstream>

#include <tactus/text/suggest.hpp>
#include <tactus/types.hpp>

#include "engine/plugin/instance.hpp"

namespace tactus::engine {
namespace fs = std::filesystem;
namespace {

/// The path itself, or for a folder its libraries by name.
std::vector<fs::path> libraries_at(const fs::path& path) {
  std::error_code error;
  if (!fs::is_directory(path, error)) return {path};
  std::vector<fs::path> files;
  for (const fs::directory_entry& entry : fs::directory_iterator{path, error}) {
    if (entry.path().extension() == ".so") files.push_back(entry.path());
  }
  std::ranges::sort(files);
  return files;
}

}  // namespace

fs::path program_dir() { return fs::read_symlink("/proc/self/exe").parent_path(); }

std::shared_ptr<Registry> Registry::standard() {
  auto registry = std::make_shared<Registry>();
  std::istringstream paths{detail::from_c(std::getenv("TACTUS_PATH"))};
  for (std::string path; std::getline(paths, path, ':');) {
    if (!path.empty()) registry->add_search_path(path);
  }
  registry->add_search_path(program_dir());
  registry->add_search_path(program_dir().parent_path() / "lib/tactus");
  return registry;
}

void Registry::add_search_path(const fs::path& path) {
  const std::lock_guard lock{mutex_};
  if (std::error_code error; fs::exists(path, error)) search_paths_.push_back(path);
}

std::vector<LoadProblem> Registry::load(const fs::path& path) {
  const std::lock_guard lock{mutex_};
  std::vector<LoadProblem> problems;
  const std::vector<fs::path> files = libraries_at(path);
  if (files.empty()) problems.push_back({path, "the folder holds no .so file; build the package"});
  for (const fs::path& file : files) load_file(file, problems);
  return problems;
}

void Registry::add(Package package) {
  const std::lock_guard lock{mutex_};
  packages_.push_back(std::move(package));
}

const Package* Registry::loaded(const std::string& name) const {
  const auto index = index_named(packages_, name);
  return index ? &packages_[*index] : nullptr;
}

void Registry::load_file(const fs::path& file, std::vector<LoadProblem>& problems) {
  std::error_code error;
  const fs::path identity = fs::canonical(file, error);
  if (!error && !tried_.insert(identity).second) return;
  try {
    Package package = load_package(file);
    if (const Package* earlier = loaded(package.name)) {
      throw Error("the package '" + package.name + "' is already loaded from " +
                  earlier->file.string());
    }
    packages_.push_back(std::move(package));
  } catch (const Error& failure) {
    problems.push_back({file, failure.what()});
  }
}

/// Tries the files named after `package`, or with an empty name all files.
void Registry::search(const std::string& package) {
  for (const fs::path& path : search_paths_) {
    for (const fs::path& file : libraries_at(path)) {
      if (package.empty() || (file.stem() == package && loaded(package) == nullptr)) {
        load_file(file, problems_);
      }
    }
  }
}

const ComponentType* Registry::find(const std::string& name) {
  const std::lock_guard lock{mutex_};
  const std::string package_name = name.substr(0, name.find('.'));
  if (loaded(package_name) == nullptr) search(package_name);
  if (loaded(package_name) == nullptr) search({});
  const Package* package = loaded(package_name);
  if (package == nullptr) return nullptr;
  const auto index = index_named(package->components, name);
  return index ? &package->components[*index] : nullptr;
}

std::vector<const Package*> Registry::packages() {
  const std::lock_guard lock{mutex_};
  search({});
  std::vector<const Package*> result;
  result.reserve(packages_.size());
  for (const Package& package : packages_) result.push_back(&package);
  std::ranges::sort(result, {}, &Package::name);
  return result;
}

std::string Registry::suggest(const std::string& name) {
  std::vector<std::string> names;
  for (const Package* package : packages()) {
    for (const ComponentType& type : package->components) names.push_back(type.name);
  }
  const auto unqualified =
      std::ranges::find_if(names, [&](auto& full) { return full.ends_with('.' + name); });
  return unqualified != names.end() ? "; did you mean '" + *unqualified + "'?"
                                    : text::did_you_mean(name, names);
}

std::vector<LoadProblem> Registry::take_problems() {
  const std::lock_guard lock{mutex_};
  return std::exchange(problems_, {});
}

std::unique_ptr<Instance> Registry::probe(const ComponentType& type) {
  auto instance = std::make_unique<Instance>(type, *this, type.name, 0);
  // It may miss a required property, and declares its ports all the same.
  if (!instance->configure()) instance->take_failure();
  return instance;
}

void Registry::collect_types(const Package& package) {
  const auto add_type = [this](const TypePtr& type) {
    const auto same_name = [&](const TypePtr& known) { return known->name() == type->name(); };
    if (type && std::ranges::none_of(types_, same_name)) types_.push_back(type);
  };
  const auto reporting = [&](auto collect) {
    try {
      collect();
    } catch (const Error& error) {
      problems_.push_back({package.file, error.what()});
    }
  };
  for (const TactusType* type : package.types) reporting([&] { add_type(Type::from_abi(type)); });
  for (const ComponentType& type : package.components) {
    reporting([&] {
      const std::unique_ptr<Instance> instance = probe(type);
      for (const InputSpec& input : instance->description().inputs) add_type(input.declared);
      for (const OutputSpec& output : instance->description().outputs) add_type(output.carried);
    });
  }
}

std::vector<TypePtr> Registry::types() {
  const std::lock_guard lock{mutex_};
  if (types_.empty()) types_ = standard_types();
  search({});
  while (packages_with_types_known_ < packages_.size()) {
    collect_types(packages_[packages_with_types_known_++]);
  }
  return types_;
}

TypePtr Registry::find_type(const std::string& name) {
  const auto among = [&](const std::vector<TypePtr>& types) {
    const auto type = std::ranges::find(types, name, &Type::name);
    return type != types.end() ? *type : nullptr;
  };
  const TypePtr standard_type = among(standard_types());
  return standard_type ? standard_type : among(types());
}

}  // namespace tactus::engine
