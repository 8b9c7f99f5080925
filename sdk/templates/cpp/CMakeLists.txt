cmake_minimum_required(VERSION 3.22)
project(@name@ LANGUAGES CXX)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

# On another machine, point CMAKE_PREFIX_PATH at its Tactus.
find_package(Tactus REQUIRED HINTS "@prefix@")

tactus_add_package(@target@ package.cpp)

enable_testing()
add_executable(smooth_test smooth_test.cpp)
target_link_libraries(smooth_test PRIVATE Tactus::sdk)
add_test(NAME smooth COMMAND smooth_test)
