#pragma once

#include "studio/model/editor.hpp"
#include "studio/panels/setting_row.hpp"

// The settings that the inspector offers, each tied to its place in the editor's document.
namespace tactus::studio {

using SettingSpecs = std::vector<SettingSpec>;

SettingSpecs diagram_settings(Editor& editor);
SettingSpecs parameter_settings(Editor& editor);
SettingSpecs property_settings(Editor& editor, const ComponentInfo& component);
SettingSpecs thread_settings(Editor& editor, const std::string& component);
/// `reader` is the one that holds if none is set.
SettingSpecs wire_settings(Editor& editor, const WireInfo& wire, const std::string& reader);
SettingSpecs stream_settings(Editor& editor, const Endpoint& output);

}  // namespace tactus::studio
