if(TARGET sim)
  tactus_add_tests(sim SOURCES surroundings_test.cpp vehicle_test.cpp NEEDS can sim vision)
endif()
