tactus_add_tests(core
  SOURCES flow_test.cpp math_test.cpp print_test.cpp resampler_test.cpp
  LIBRARIES Threads::Threads
  NEEDS core)
