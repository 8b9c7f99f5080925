find_package(nlohmann_json REQUIRED)

# The real program, each test in a network namespace of its own.
tactus_add_tests(net
  SOURCES codec_test.cpp guard_test.cpp rig.cpp ros_test.cpp stream_test.cpp
  LIBRARIES tactus_net fmt::fmt nlohmann_json::nlohmann_json
  NEEDS tactus packages test_tyres)

# ROS 2's other middleware. It shares no code with Tactus.
find_library(FAST_DDS fastrtps)
find_library(FAST_CDR fastcdr)
if(FAST_DDS AND FAST_CDR)
  add_executable(fast_dds_node fast_dds_node.cpp)
  target_link_libraries(fast_dds_node PRIVATE ${FAST_DDS} ${FAST_CDR} Threads::Threads)
  set_target_properties(fast_dds_node PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
  add_dependencies(test_net fast_dds_node)
endif()
