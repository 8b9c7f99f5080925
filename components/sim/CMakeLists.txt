if(TARGET tactus_local_frame)
  set(have_local_frame TRUE)
endif()
tactus_package_needs(sim have_local_frame "GeographicLib (libgeographiclib-dev)")

tactus_builtin_package(sim package.cpp route.cpp sensors.cpp vehicle.cpp)
target_link_libraries(sim PRIVATE tactus_local_frame)
