# Components that only the benchmarks need.
tactus_add_package(bench frames.cpp)
set_target_properties(bench PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench/packages)
