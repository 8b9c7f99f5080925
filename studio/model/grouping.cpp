// Turns some components of a diagram into a sub-diagram.

#include "engine/diagram/syntax.hpp"
#include "studio/look/plain.hpp"
#include "studio/model/edits.hpp"

namespace tactus::studio {
namespace {

class Grouping {
public:
  Grouping(const Editor& editor, const Names& members, std::string name)
      : editor_(editor),
        old_(editor.document().written()),
        members_(members),
        name_(std::move(name)),
        inner_(editor.document().excerpt(places())) {}

  void apply(engine::Document& outer, const std::filesystem::path& file) {
    outer.remove_components(members_);
    outer.add_component(name_, "./" + file.filename().string());
    for (const engine::WrittenParameter& parameter : inner_.written().parameters) {
      outer.set_property(name_, parameter.setting.name, "${" + parameter.setting.name + '}');
    }
    for (const engine::WrittenWire& wire : old_.wires) {
      if (inside(wire.from) != inside(wire.to)) rewire(outer, wire);
    }
    for (const engine::WrittenExport& exported : old_.outputs) {
      if (!exported.ports.empty() && inside(exported.ports[0]))
        outer.export_output(exported.name, output_for(exported.ports[0]));
    }
    for (engine::WrittenExport exported : old_.inputs) {
      for (Endpoint& port : exported.ports) port = input_for(port);
      if (!exported.ports.empty()) outer.export_input(exported.name, exported.ports);
    }
    if (const engine::Setting* clock = engine::find_named(old_.settings, "clock");
        clock != nullptr && members_.contains(engine::to_text(clock->value))) {
      inner_.set_diagram_setting("clock", clock->value);
      outer.set_diagram_setting("clock", name_);
    }

    Positions positions = editor_.positions();

    std::erase_if(positions, [this](const auto& entry) { return members_.contains(entry.first); });
    positions[name_] = leftmost();
    outer.set_positions(positions);
    inner_.save(file);
  }

private:
  bool inside(const Endpoint& port) const { return members_.contains(port.component); }

  Positions places() const {
    Positions result;
    for (const std::string& member : members_) result[member] = editor_.positions().at(member);
    return result;
  }

  Position leftmost() const {
    const Positions all = places();
    return std::ranges::min_element(all, {}, [](const auto& entry) { return entry.second.x; })
        ->second;
  }

  /// Named as the inner port, or after its component too if that name is taken.
  std::string export_name(const Endpoint& port) {
    std::string name = used_.contains(port.port) ? port.component + '_' + port.port : port.port;
    std::ranges::replace_if(name, [](char c) { return !engine::name_fault({&c, 1}).empty(); }, '_');
    return *used_
                .insert(unused_name(
                    name, [this](const std::string& other) { return used_.contains(other); }))
                .first;
  }

  Endpoint input_for(const Endpoint& port) {
    if (!inside(port)) return port;
    const std::string name = export_name(port);
    inner_.export_input(name, {port});
    return {name_, name};
  }

  Endpoint output_for(const Endpoint& port) {
    if (!inside(port)) return port;
    auto [entry, is_new] = outputs_.try_emplace(port.text());
    if (is_new) inner_.export_output(entry->second = export_name(port), port);
    return {name_, entry->second};
  }

  void rewire(engine::Document& outer, const engine::WrittenWire& wire) {
    const Endpoint from = output_for(wire.from);
    const Endpoint to = input_for(wire.to);
    outer.connect(from, to);
    for (const engine::Setting& option : wire.options)
      outer.set_wire_option(from, to, option.name, engine::to_text(option.value));
  }

  const Editor& editor_;
  const engine::Written& old_;
  const Names& members_;
  std::string name_;
  engine::Document inner_;
  Names used_;
  std::map<std::string, std::string> outputs_;
};

}  // namespace

bool group_components(Editor& editor, const Names& components, const std::string& name) {
  return editor.edit(QObject::tr("Group into %1").arg(qt(name)), [&](engine::Document& document) {
    if (const std::string fault = engine::name_fault(name); !fault.empty())
      throw engine::EditError(fault);
    if (components.empty()) throw engine::EditError("select the components to group");
    const std::filesystem::path file = document.file().parent_path() / (name + ".yaml");
    if (exists(symlink_status(file)))
      throw engine::EditError(file.string() + " exists already; choose another name");
    Grouping{editor, components, name}.apply(document, file);
  });
}

}  // namespace tactus::studio
