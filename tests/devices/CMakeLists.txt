find_package(nlohmann_json REQUIRED)

# Drivers in the real program, on pseudo-terminals and loopback sockets.
if(TARGET gnss AND TARGET vision)
  tactus_add_tests(devices SOURCES network_test.cpp serial_test.cpp
    LIBRARIES tactus_device nlohmann_json::nlohmann_json NEEDS tactus packages)
endif()
