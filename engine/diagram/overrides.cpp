#include "engine/diagram/overrides.hpp"

#include <tactus/text/strings.hpp>

#include "engine/diagram/node_reader.hpp"
#include "engine/diagram/yaml/parse.hpp"

namespace tactus::engine {
namespace {

std::optional<Content> parse_collection(std::string_view text) {
  if (!text.starts_with('[') && !text.starts_with('{')) return std::nullopt;
  Diagnostics faults;
  const yaml::Tree tree = yaml::parse({"", std::string{text::trim(text)}}, faults);
  const yaml::Node& root = tree.root;
  if (root.style != yaml::Style::flow || root.span.end != tree.source.text().size()) {
    return std::nullopt;
  }
  auto setting = NodeReader{tree.source, {}, faults}.setting("", root, root);
  if (!setting || faults.has_errors()) return std::nullopt;
  return std::move(setting->value);
}

}  // namespace

Setting parse_setting(std::string name, std::string_view text, Location at) {
  Content value = parse_collection(text).value_or(std::string{text});
  return {std::move(name), std::move(value), at, std::move(at)};
}

Overrides::Overrides(const std::vector<Override>& overrides) {
  for (const auto& [key, value] : overrides) {
    const Endpoint target =
        parse_endpoint(key).value_or(Endpoint{"", std::string{text::trim(key)}});
    std::vector<Setting>& settings = by_path_[target.component];
    std::erase_if(settings, [&](const Setting& setting) { return setting.name == target.port; });
    settings.push_back(parse_setting(target.port, value, {"--set " + key}));
  }
}

std::vector<Setting> Overrides::take(const std::string& path) {
  auto taken = by_path_.extract(path);
  return taken ? std::move(taken.mapped()) : std::vector<Setting>{};
}

void Overrides::excuse_inside(const std::string& path) {
  std::erase_if(by_path_, [&](const auto& entry) { return entry.first.starts_with(path + '/'); });
}

void Overrides::report_rest(const Words& paths, Diagnostics& faults) const {
  for (const auto& [path, settings] : by_path_) {
    const std::string message = "unknown component " + text::quoted(path) + offer(path, paths);
    for (const Setting& setting : settings) faults.error(setting.name_at, message);
  }
}

}  // namespace tactus::engine
