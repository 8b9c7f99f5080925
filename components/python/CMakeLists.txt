# The system's Python, which has the system's NumPy, unless another is named.
if(NOT Python_EXECUTABLE AND EXISTS /usr/bin/python3)
  set(Python_EXECUTABLE /usr/bin/python3)
endif()
find_package(Python 3.10 QUIET COMPONENTS Interpreter Development)
tactus_package_needs(python Python_FOUND "Python 3.10 or later (python3-dev)")
find_package(pybind11 QUIET CONFIG)
tactus_package_needs(python pybind11_FOUND "pybind11 (pybind11-dev)")

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME python)
tactus_builtin_package(python bindings.cpp interpreter.cpp package.cpp)
target_link_libraries(python PRIVATE pybind11::headers Python::Python ${CMAKE_DL_LIBS})
target_compile_definitions(python PRIVATE PYTHON_PROGRAM="${Python_EXECUTABLE}")

file(MAKE_DIRECTORY ${TACTUS_PACKAGE_DIR}/python)
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/tactus ${TACTUS_PACKAGE_DIR}/python/tactus SYMBOLIC)
install(DIRECTORY tactus DESTINATION lib/tactus/python PATTERN __pycache__ EXCLUDE)
install(FILES _tactus.pyi DESTINATION lib/tactus/python)
