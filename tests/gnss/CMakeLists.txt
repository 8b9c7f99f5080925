if(TARGET gnss)
  tactus_add_tests(gnss SOURCES conversions_test.cpp NEEDS gnss)
endif()
