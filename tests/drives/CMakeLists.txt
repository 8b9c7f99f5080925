if(TARGET fusion AND TARGET gnss)
  tactus_add_tests(drives SOURCES drives_test.cpp track.cpp NEEDS tactus packages)
endif()
