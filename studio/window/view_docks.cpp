#include "studio/window/view_docks.hpp"

#include "studio/look/plain.hpp"

namespace tactus::studio {
namespace {

/// Those of the component's wires whose type is known, in the order of its ports.
std::vector<std::size_t> typed_wires(const engine::Plan& plan, const engine::PlannedNode& node) {
  std::vector<std::size_t> wires;
  for (const auto& wire : node.wire_of_input) {
    if (wire && plan.type_on(*wire)) wires.push_back(*wire);
  }
  return wires;
}

}  // namespace

ViewDocks::ViewDocks(Session& session, std::function<void(QDockWidget&)> place)
    : session_(session), place_(std::move(place)) {}

ViewDocks::~ViewDocks() { qDeleteAll(docks()); }

std::optional<ViewDocks::Entry> ViewDocks::make_entry(const std::string& name,
                                                      const std::string& type) {
  const auto component = std::make_shared<std::string>(name);
  const auto set = [this, component](const std::string& property, const std::string& value) {
    session_.command("set " + *component + '.' + property + '=' + value);
  };
  const auto act = [this, component](const std::string& action) {
    session_.command("do " + *component + '.' + action);
  };
  std::unique_ptr<View> view = make_view(type, {set, act});
  if (!view) return std::nullopt;
  auto* dock = new QDockWidget;
  dock->setObjectName("view " + qt(name));
  Entry entry{dock, view.get(), {name, type}, component, !shown_};
  dock->setWidget(view.release());
  place_(*dock);
  dock->setVisible(shown_);
  return entry;
}

/// Gives each display component a view. One that has only been renamed keeps its own.
void ViewDocks::match(const engine::Plan& plan) {
  const auto is_gone = [&](const auto& entry) {
    const auto node = plan.find_node(entry.first);
    return !node || plan.nodes[*node].spec.type != entry.second.spec.type ||
           !plan.nodes[*node].spec.enabled;
  };
  std::vector<Entry> left;
  std::erase_if(displays_, [&](const auto& entry) {
    if (is_gone(entry)) left.push_back(entry.second);
    return is_gone(entry);
  });
  for (const engine::PlannedNode& node : plan.nodes) {
    const std::string& name = node.spec.name;
    if (!node.spec.type.starts_with("display.") || !node.instance || !node.spec.enabled ||
        displays_.contains(name))
      continue;
    if (left.size() == 1 && left[0].spec.type == node.spec.type) {
      *left[0].component = left[0].spec.name = name;
      left[0].dock->setObjectName("view " + qt(name));
      displays_.emplace(name, std::move(left[0]));
      left.clear();
    } else if (std::optional<Entry> made = make_entry(name, node.spec.type)) {
      displays_.emplace(name, std::move(*made));
    }
  }
  for (const Entry& entry : left) delete entry.dock;
}

void ViewDocks::follow(const engine::Plan& plan) {
  if (!session_.running()) match(plan);  // A run keeps the views that it began with.
  for (const engine::PlannedNode& node : plan.nodes) {
    if (!displays_.contains(node.spec.name) ||
        displays_.at(node.spec.name).spec.type != node.spec.type)
      continue;
    Entry& entry = displays_.at(node.spec.name);
    entry.spec.properties = values_of(node);
    entry.spec.run_origin = session_.origin();
    // While a run goes on, a view keeps the inputs that it has taps for.
    if (!session_.running()) entry.spec.inputs.clear();
    for (const std::size_t wire :
         session_.running() ? std::vector<std::size_t>{} : typed_wires(plan, node)) {
      entry.spec.inputs.push_back(
          {plan.wires[wire].spec.to.port, plan.wires[wire].spec.from.text(), plan.type_on(wire)});
    }
    entry.view->configure(entry.spec);
    const auto* title = std::get_if<std::string>(&entry.spec.properties["title"]);
    entry.dock->setWindowTitle(plain_title(
        qt(title != nullptr && !title->empty() ? *title : node.spec.name).simplified().left(80)));
  }
}

std::vector<engine::TapRequest> ViewDocks::begin_run(const engine::Plan& plan) {
  follow(plan);
  std::vector<engine::TapRequest> requests;
  for (const auto& [name, entry] : displays_) {
    const std::vector<std::size_t> wires = typed_wires(plan, plan.nodes[*plan.find_node(name)]);
    const auto taps = entry.view->begin_run();
    for (std::size_t i = 0; i < std::min(taps.size(), wires.size()); ++i)
      requests.push_back({wires[i], taps[i], true});
  }
  std::erase_if(probes_, [](const auto& entry) { return entry.second.dock.isNull(); });
  for (auto& [reader, entry] : probes_) {
    const auto wire = plan.find_wire(reader);
    if (!wire || !plan.type_on(*wire)) continue;
    entry.spec.inputs.at(0).type = plan.type_on(*wire);
    entry.spec.run_origin = session_.origin();
    entry.view->configure(entry.spec);
    requests.push_back({*wire, entry.view->begin_run().at(0)});
  }
  return requests;
}

void ViewDocks::refresh() {
  for (const auto* entries : {&displays_, &probes_}) {
    for (const auto& [name, entry] : *entries) {
      if (entry.dock) entry.view->refresh();
    }
  }
}

void ViewDocks::plot(const std::string& reader, const std::string& source, const TypePtr& type,
                     const std::string& field) {
  std::erase_if(probes_, [](const auto& entry) { return entry.second.dock.isNull(); });
  const bool is_new = !probes_.contains(reader);
  if (is_new) probes_.emplace(reader, make_entry(reader, "display.plot").value());
  Entry& entry = probes_.at(reader);
  auto& fields = std::get<std::vector<std::string>>(
      entry.spec.properties.try_emplace("fields", std::vector<std::string>{}).first->second);
  if (std::ranges::count(fields, field) == 0) fields.push_back(field);

  // The run may be of an older diagram, in which the wire has another type.
  const auto wire = session_.running() ? session_.plan()->find_wire(reader) : std::nullopt;
  const TypePtr live = wire ? session_.plan()->type_on(*wire) : nullptr;
  entry.spec.run_origin = session_.origin();
  if (is_new) entry.spec.inputs = {{"in", source, live ? live : type}};
  entry.view->configure(entry.spec);
  if (is_new) session_.attach(reader, entry.view->begin_run().at(0));
  entry.dock->setAttribute(Qt::WA_DeleteOnClose);
  entry.dock->setWindowTitle(plain_title(qt(source)));
  entry.dock->raise();
}

void ViewDocks::set_shown(bool shown) {
  if (std::exchange(shown_, shown) == shown) return;
  for (auto* entries : {&displays_, &probes_}) {
    for (auto& [name, entry] : *entries) {
      if (!entry.dock) continue;
      if (!shown) entry.hidden_with_tab = !entry.dock->isHidden();
      if (entry.hidden_with_tab) entry.dock->setVisible(shown);
    }
  }
}

bool ViewDocks::raise(const std::string& component) {
  const auto found = displays_.find(component);
  if (found == displays_.end()) return false;
  found->second.dock->show();
  found->second.dock->raise();
  return true;
}

QList<QDockWidget*> ViewDocks::docks() const {
  QList<QDockWidget*> all;
  for (const auto* entries : {&displays_, &probes_}) {
    for (const auto& [name, entry] : *entries) {
      if (entry.dock) all << entry.dock;
    }
  }
  return all;
}

}  // namespace tactus::studio
