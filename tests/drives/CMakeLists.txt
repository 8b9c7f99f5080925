if(TARGET fusion AND TARGET gnss)
  tactus_add_tests(drives SOURCES drives_test.cpp reference_test.cpp track.cpp
    NEEDS tactus core display fusion gnss io sim)
endif()
