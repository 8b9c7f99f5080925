tactus_add_tests(studio
  SOURCES attach_test.cpp driver.cpp editing_test.cpp files_test.cpp history_test.cpp
    packages_test.cpp running_test.cpp
  LIBRARIES studio test_qt
  NEEDS tactus tactus-studio packages test_plugins)
# One folder deep, it finds packages and examples as the programs do.
set_target_properties(test_studio PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)

# A real X server, and pointer events from another process.
add_test(NAME "studio/a drag with a real pointer adds and wires components"
  COMMAND xvfb-run -a -s "-screen 0 1400x800x24" $<TARGET_FILE:test_studio> [pointer])
set_tests_properties("studio/a drag with a real pointer adds and wires components" PROPERTIES
  ENVIRONMENT TACTUS_TEST_PLATFORM=xcb LABELS studio TIMEOUT 300)
