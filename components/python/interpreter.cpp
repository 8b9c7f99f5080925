#include "interpreter.hpp"

#include <filesystem>

#include <dlfcn.h>
#include <unistd.h>

#include <tactus/error.hpp>

#include "bindings.hpp"

namespace tactus::python {
namespace {

namespace fs = std::filesystem;
namespace py = pybind11;

template <class Function>
fs::path library_of(Function* function) {
  Dl_info info{};
  dladdr(reinterpret_cast<void*>(function), &info);
  return info.dli_fname;
}

/// Python finds its packages from where this is.
std::string python_program() {
  const char* environment = std::getenv("VIRTUAL_ENV");
  return environment != nullptr ? (fs::path{environment} / "bin/python").string() : PYTHON_PROGRAM;
}

/// Returns why it failed, or "".
std::string start_interpreter() {
  // Plugins are loaded privately, but extension modules expect Python's symbols to be global.
  dlopen(library_of(Py_IsInitialized).c_str(), RTLD_NOW | RTLD_NOLOAD | RTLD_GLOBAL);
  PyImport_AppendInittab("_tactus", make_native_module);

  PyPreConfig early;
  PyPreConfig_InitPythonConfig(&early);
  early.configure_locale = 0;  // The locale and the signals are the program's.
  early.utf8_mode = 1;
  PyStatus status = Py_PreInitialize(&early);

  PyConfig config;
  PyConfig_InitPythonConfig(&config);
  config.install_signal_handlers = 0;
  config.configure_c_stdio = 0;
  config.buffered_stdio = 0;  // Nothing would flush them at the end.
  config.write_bytecode = 0;  // It would hide a second edit within the same second.
  config.use_hash_seed = 1;   // Sets of texts then have the same order in each run.
  config.hash_seed = 0;
  if (PyStatus_Exception(status) == 0)
    status = PyConfig_SetBytesString(&config, &config.program_name, python_program().c_str());
  if (PyStatus_Exception(status) == 0) status = Py_InitializeFromConfig(&config);
  PyConfig_Clear(&config);
  if (PyStatus_Exception(status) != 0)
    return std::string{"Python cannot start: "} + (status.err_msg != nullptr ? status.err_msg : "");

  {
    const py::gil_scoped_acquire sets_pybind_up;
    const fs::path ours = library_of(start_interpreter).parent_path() / "python";
    py::module_::import("sys").attr("path").attr("insert")(0, py::bytes{ours}.attr("decode")());
  }
  PyEval_SaveThread();
  return {};
}

/// Keeps a thread's Python state, and with it `threading.local`, from one call to the next.
struct ThreadState {
  ThreadState() { py::gil_scoped_acquire{}.inc_ref(); }
  ThreadState(const ThreadState&) = delete;
  ThreadState& operator=(const ThreadState&) = delete;
  ~ThreadState() {
    // The main thread ends with the process, when a stuck component may have the lock for good.
    if (gettid() != getpid()) py::gil_scoped_acquire{}.dec_ref();
  }
};

}  // namespace

Lock::Lock() {
  static const std::string failure = start_interpreter();
  if (!failure.empty()) throw Error(failure);
  static thread_local const ThreadState state;
  lock_.emplace();
}

}  // namespace tactus::python
