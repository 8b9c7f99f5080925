# What the drivers of all packages have in common.
add_library(tactus_device STATIC src/driver.cpp)
target_include_directories(tactus_device PUBLIC include)
target_link_libraries(tactus_device PUBLIC Tactus::sdk)
