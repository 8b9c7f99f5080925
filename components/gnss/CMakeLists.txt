list(APPEND CMAKE_MODULE_PATH /usr/share/cmake/geographiclib) # Where Debian keeps the find module.
find_package(GeographicLib QUIET)
tactus_package_needs(gnss GeographicLib_FOUND "GeographicLib (libgeographiclib-dev)")

# The projection, which the simulator shares.
add_library(tactus_local_frame STATIC local_frame.cpp)
target_include_directories(tactus_local_frame INTERFACE ..)
target_include_directories(tactus_local_frame SYSTEM PRIVATE ${GeographicLib_INCLUDE_DIRS})
target_link_libraries(tactus_local_frame PUBLIC Tactus::sdk PRIVATE ${GeographicLib_LIBRARIES})

add_library(tactus_nmea STATIC nmea_decoder.cpp sentence.cpp sentence_scanner.cpp)
target_include_directories(tactus_nmea INTERFACE ..)
target_link_libraries(tactus_nmea PUBLIC Tactus::sdk tactus_text)

tactus_builtin_package(gnss conversions.cpp nmea.cpp package.cpp)
target_link_libraries(gnss PRIVATE tactus_local_frame tactus_nmea)
