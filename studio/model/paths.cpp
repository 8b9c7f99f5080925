#include "studio/model/paths.hpp"

namespace tactus::studio {

namespace fs = std::filesystem;
using engine::Document;

std::string path_from(const fs::path& folder, const fs::path& file) {
  const fs::path whole = fs::absolute(file).lexically_normal();
  const fs::path relative = whole.lexically_relative(fs::absolute(folder / ".").lexically_normal());
  return relative.empty() || std::ranges::count(relative, "..") > 2 ? whole : relative;
}

std::vector<std::string> packages_of(const Document& document) {
  const engine::Setting* setting = engine::find_named(document.written().settings, "packages");
  if (setting == nullptr) return {};
  const auto* list = std::get_if<std::vector<std::string>>(&setting->value);
  return list != nullptr ? *list : std::vector{engine::to_text(setting->value)};
}

void rebase_paths(Document& document, const Picture& picture, const fs::path& folder) {
  const Document before = document;
  const fs::path old_folder = before.file().parent_path();
  if (path_from(folder, old_folder / "x") == "x") return;
  const auto rebased = [&](const std::string& path) {
    const bool relative = !path.empty() && path != "-" && !path.starts_with('/') &&
                          !path.starts_with("${") && !path.starts_with('~');
    return relative ? path_from(folder, old_folder / path) : path;
  };

  std::set<std::string> parameters;  // Those with which an input path starts.
  for (const engine::WrittenComponent& component : before.written().components) {
    const ComponentInfo& info = *picture.component(component.name);
    if (!info.file.empty())
      document.set_component_setting(component.name, "type", rebased(info.type));
    for (const engine::Setting& setting : component.properties) {
      const auto* path = std::get_if<std::string>(&setting.value);
      if (path == nullptr || !engine::find_named(info.properties, setting.name)->input_path)
        continue;
      document.set_property(component.name, setting.name, rebased(*path));
      if (path->starts_with("${")) parameters.insert(path->substr(2, path->find('}') - 2));
    }
  }
  for (const engine::WrittenParameter& parameter : before.written().parameters) {
    const auto* path = std::get_if<std::string>(&parameter.setting.value);
    if (path != nullptr && !parameter.required && parameters.contains(parameter.setting.name))
      document.set_parameter(parameter.setting.name, rebased(*path));
  }
  std::vector<std::string> packages = packages_of(before);
  std::ranges::transform(packages, packages.begin(), rebased);
  if (packages != packages_of(before)) document.set_diagram_setting("packages", packages);
}

}  // namespace tactus::studio
