if(TARGET sim)
  tactus_add_tests(sim SOURCES vehicle_test.cpp NEEDS sim)
endif()
