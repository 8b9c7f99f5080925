if(TARGET gnss)
  tactus_add_tests(gnss SOURCES conversions_test.cpp nmea_test.cpp NEEDS gnss io tactus)
endif()
