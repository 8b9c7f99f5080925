# Components that only the benchmarks need.
tactus_add_package(bench components.cpp)
tactus_add_package(chain chain.cpp)
set_target_properties(bench chain PROPERTIES
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench/packages)

add_library(allocations MODULE allocations.cpp)
set_target_properties(allocations PROPERTIES PREFIX "")

add_subdirectory(peers)

add_executable(bench_restarts restarts.cpp)
target_link_libraries(bench_restarts PRIVATE tactus_engine)

if(TARGET studio)
  add_executable(bench_canvas canvas.cpp)
  target_link_libraries(bench_canvas PRIVATE studio fmt::fmt)
endif()

if(TARGET studio_views)
  add_executable(bench_plot plot.cpp)
  target_link_libraries(bench_plot PRIVATE studio_views Threads::Threads)
  set_target_properties(bench_plot PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench)
endif()
