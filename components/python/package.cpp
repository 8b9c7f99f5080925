// The interpreter of `.py` packages. It hands each call of the ABI to tactus/_shell.py.

#include <deque>

#include <pybind11/stl.h>

#include "bindings.hpp"
#include "interpreter.hpp"

namespace tactus::python {
namespace {

namespace py = pybind11;

struct Instance {
  std::shared_ptr<Node> node;
  py::object shell{};
};

Instance& instance_of(void* handle) { return *static_cast<Instance*>(handle); }

/// The shell reports what the component raises. What is caught here is a fault of our own.
template <class Body>
std::uint32_t guarded(void* handle, Body body) noexcept {
  Node& node = *instance_of(handle).node;
  try {
    const Lock lock;
    const std::thread::id outer = std::exchange(node.caller, std::this_thread::get_id());
    const bool succeeded = py::bool_{body(instance_of(handle).shell)};
    node.caller = outer;
    return succeeded ? 1 : 0;
  } catch (const std::exception& error) {
    node.host->fail(node.node, error.what(), nullptr);
    return 0;
  }
}

template <class... Arguments>
std::uint32_t call(void* handle, const char* hook, Arguments... arguments) noexcept {
  return guarded(handle, [&](py::object& shell) { return shell.attr("call")(hook, arguments...); });
}

void destroy(void* handle) noexcept {
  const std::unique_ptr<Instance> instance{&instance_of(handle)};
  guarded(handle, [&](py::object& shell) {
    instance->node->node = nullptr;
    return shell = {}, py::none{};
  });
}

void* create(const TactusComponentType* type, const TactusHost* host, TactusNode* node) noexcept {
  auto* instance = new (std::nothrow) Instance{std::make_shared<Node>(Node{host, node})};
  if (instance == nullptr) return nullptr;
  const py::handle make_shell{static_cast<PyObject*>(const_cast<void*>(type->context))};
  const auto make = [&](py::object& shell) { return shell = make_shell(instance->node); };
  if (guarded(instance, make) != 0 && call(instance, "create") != 0) return instance;
  destroy(instance);
  return nullptr;
}

std::uint32_t set_property(void* handle, std::uint32_t index, const TactusValue* value) noexcept {
  return guarded(handle, [&](py::object& shell) {
    return shell.attr("call")("set_property", index, to_python(detail::value_from_abi(value)));
  });
}

std::uint32_t look_back(void* handle, TactusTime* time) noexcept {
  return call(handle, "look_back", *time) & guarded(handle, [&](py::object& shell) {
           *time = shell.attr("looked_back").cast<TactusTime>();
           return py::bool_{true};
         });
}

void interrupt(void* handle) noexcept {
  try {
    const Lock lock;
    instance_of(handle).shell.attr("interrupt")();
  } catch (const std::exception& error) {
    const Node& node = *instance_of(handle).node;
    node.host->log(node.node, TACTUS_LOG_WARNING, error.what());
  }
}

/// What the engine is shown of a script. It lasts for good, as a library does.
class Script : public TactusScript {
public:
  explicit Script(const char* path) : TactusScript{sizeof(TactusScript), {}, {}, {}, {}, {}} {
    try {
      read(path);
    } catch (const std::exception& failure) {
      error = keep(failure.what());
    }
    components = components_.data();
    component_count = components_.size();
    types = types_.data();
    type_count = types_.size();
  }

private:
  void read(const char* path) {
    const Lock lock;
    const py::object found = py::module_::import("tactus._script").attr("load")(py::bytes{path});
    if (!found.attr("error").is_none()) throw Error(found.attr("error").cast<std::string>());
    for (const py::handle entry : found.attr("components")) add(entry);
    for (const py::handle layout : found.attr("layouts"))
      types_.push_back(layouts_.emplace_back(layout.cast<Layout>()).type->abi());
  }

  void add(py::handle entry) {
    components_.push_back(&tables_.emplace_back(TactusComponentType{
        sizeof(TactusComponentType), keep(entry.attr("name").cast<std::string>()),
        keep(entry.attr("help").cast<std::string>()),
        py::object{entry.attr("make_shell")}.release().ptr(), create, destroy, set_property,
        [](void* it) { return call(it, "configure"); },
        [](void* it) { return call(it, "resolve"); }, [](void* it) { return call(it, "start"); },
        [](void* it) { return call(it, "process"); },
        [](void* it, std::uint32_t index) { return call(it, "run_action", index); },
        [](void* it) { return call(it, "drain"); }, [](void* it) { return call(it, "reset"); },
        [](void* it) { return call(it, "stop"); },
        // Waiting for Python's lock is worth it only if there is something to call.
        entry.attr("interruptible").cast<bool>() ? interrupt : nullptr, look_back}));
  }

  const char* keep(std::string text) { return texts_.emplace_back(std::move(text)).c_str(); }

  std::deque<std::string> texts_;
  std::deque<TactusComponentType> tables_;
  std::vector<Layout> layouts_;
  std::vector<const TactusComponentType*> components_;
  std::vector<const TactusType*> types_;
};

const TactusScript* load_script(const char* path) noexcept {
  return new (std::nothrow) Script{path};
}

}  // namespace
}  // namespace tactus::python

extern "C" __attribute__((visibility("default"))) const TactusPackage tactus_package{
    TACTUS_ABI_VERSION,         sizeof(TactusPackage), "python", nullptr, nullptr,
    tactus::python::load_script};
