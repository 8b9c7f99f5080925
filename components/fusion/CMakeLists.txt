find_package(Eigen3 QUIET NO_MODULE)
tactus_package_needs(fusion Eigen3_FOUND "Eigen (libeigen3-dev)")
find_package(Boost QUIET CONFIG)
tactus_package_needs(fusion Boost_FOUND "the Boost headers (libboost-dev)")
find_package(nlohmann_json QUIET)
tactus_package_needs(fusion nlohmann_json_FOUND "nlohmann-json (nlohmann-json3-dev)")
if(TARGET tactus_local_frame)
  set(have_local_frame ON)
endif()
tactus_package_needs(fusion have_local_frame "GeographicLib (libgeographiclib-dev)")

# The filters, which know nothing of components.
add_library(tactus_fusion STATIC
  directions.cpp
  ekf.cpp
  gnss_track.cpp
  lockout.cpp
  mounting.cpp
  particles.cpp
  readings.cpp
  sensors.cpp
  sign_check.cpp
  timeline.cpp
  tuning.cpp
  vehicle_filter.cpp
  vehicle_filter_fixes.cpp
  vehicle_filter_smoothing.cpp
  vehicle_smoother.cpp
  velocity_check.cpp)
# One batch, so that Eigen is compiled once.
set_target_properties(tactus_fusion PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
target_include_directories(tactus_fusion INTERFACE ..)
target_link_libraries(tactus_fusion PUBLIC Eigen3::Eigen tactus_text PRIVATE fmt::fmt)

# Those that follow the road and what is on it.
add_library(tactus_guidance STATIC
  delay/delay_filter.cpp
  delay/trail.cpp
  map/geojson.cpp
  map/lane_map.cpp
  obstacles/axes.cpp
  obstacles/box.cpp
  obstacles/clusters.cpp
  obstacles/collision.cpp
  obstacles/tracks.cpp)
set_source_files_properties(map/geojson.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(tactus_guidance
  PUBLIC tactus_fusion PRIVATE fmt::fmt nlohmann_json::nlohmann_json)

tactus_builtin_package(fusion
  collision_alert.cpp delay_localizer.cpp imu_mounting.cpp map_reader.cpp odometry_speed.cpp
  package.cpp particle_filter.cpp plain_kalman.cpp pose_error.cpp roadside_objects.cpp
  scan_objects.cpp tracker.cpp vehicle_ekf.cpp)
set_target_properties(fusion PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
target_link_libraries(fusion PRIVATE tactus_guidance tactus_local_frame Boost::headers)
