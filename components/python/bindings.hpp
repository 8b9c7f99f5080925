#pragma once

#include <memory>
#include <thread>

#include <pybind11/pybind11.h>

#include <tactus/type.hpp>
#include <tactus/value.hpp>

namespace tactus::python {

/// A component's tie to the engine. Python may keep it for too long, or use it on any thread, so
/// each use is checked. Python's lock guards it.
struct Node {
  /// For what any thread may ask.
  TactusNode* alive() const {
    if (node == nullptr) throw Error("this component's run is over");
    return node;
  }
  TactusNode* in_call() const {
    if (alive() != nullptr && caller != std::this_thread::get_id())
      throw Error("only the component's own calls may do this; another thread can use wake()");
    return node;
  }

  const TactusHost* host;
  TactusNode* node;  ///< Null once it is destroyed.
  std::thread::id caller{};
};

/// A sample type, in a form that pybind11 can hold.
struct Layout {
  TypePtr type;
};

pybind11::object to_python(const Value& value);

/// `_tactus`: the ABI as it is, made safe. _tactus.pyi describes it.
PyObject* make_native_module();

}  // namespace tactus::python
