if(TARGET fusion AND TARGET gnss)
  tactus_add_tests(drives
    SOURCES drives_test.cpp examples.cpp lateness_test.cpp reference_test.cpp simulated_test.cpp track.cpp
    NEEDS tactus can core display fusion gnss io record sim)
endif()
