if(TARGET tactus_local_frame)
  set(have_local_frame TRUE)
endif()
tactus_package_needs(sim have_local_frame "GeographicLib (libgeographiclib-dev)")

tactus_builtin_package(sim
  body.cpp
  camera.cpp
  j1939_bus.cpp
  motion_sensors.cpp
  obstacles.cpp
  package.cpp
  path_follower.cpp
  path_tracker.cpp
  range_sensors.cpp
  receiver.cpp
  road_picture.cpp
  route.cpp
  scene.cpp
  vehicle.cpp)
set_target_properties(sim PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
target_link_libraries(sim PRIVATE tactus_local_frame tactus_text)
