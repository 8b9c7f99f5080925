# A folder for each version of the formats, with what a user made with it. Never edit those files:
# a test that fails here means that the change would break somebody's work.
tactus_add_package(kept_v1 v1/plugin.cpp)
set_target_properties(kept_v1 PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/v1)
tactus_add_script_tests(compatibility abi_test.py kept_test.py)
