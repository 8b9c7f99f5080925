if(TARGET fusion AND TARGET sim AND TARGET vision)
  tactus_add_tests(guidance
    SOURCES delay_test.cpp example.cpp examples_test.cpp lane_map_test.cpp obstacles_test.cpp
    LIBRARIES tactus_guidance
    NEEDS tactus core display fusion gnss io sim vision)
endif()
