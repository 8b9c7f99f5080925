find_package(nlohmann_json REQUIRED)

tactus_add_tests(core
  SOURCES diagram_test.cpp flow_test.cpp math_test.cpp print_test.cpp resampler_test.cpp
  LIBRARIES Threads::Threads nlohmann_json::nlohmann_json
  NEEDS core io tactus)
