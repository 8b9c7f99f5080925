tactus_add_package(test_probes probes.cpp)
set_target_properties(test_probes PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/plugins)

tactus_add_tests(hosts
  SOURCES clock_test.cpp closed_test.cpp control_test.cpp faults_test.cpp site.cpp spawn_test.cpp
  LIBRARIES tactus_hosts
  NEEDS tactus packages test_probes)
