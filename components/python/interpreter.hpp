#pragma once

#include <optional>

#include <pybind11/pybind11.h>

namespace tactus::python {

/// Holds Python's lock, on any thread. The first one starts the interpreter, or throws `Error`.
/// That is never ended, since NumPy cannot be loaded a second time.
class Lock {
public:
  Lock();

private:
  std::optional<pybind11::gil_scoped_acquire> lock_;
};

}  // namespace tactus::python
