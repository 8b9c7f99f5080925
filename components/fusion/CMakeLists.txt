find_package(Eigen3 QUIET NO_MODULE)
tactus_package_needs(fusion Eigen3_FOUND "Eigen (libeigen3-dev)")
find_package(Boost QUIET CONFIG)
tactus_package_needs(fusion Boost_FOUND "the Boost headers (libboost-dev)")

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

tactus_builtin_package(fusion
  imu_mounting.cpp odometry_speed.cpp package.cpp particle_filter.cpp plain_kalman.cpp
  pose_error.cpp vehicle_ekf.cpp)
target_link_libraries(fusion PRIVATE tactus_fusion Boost::headers)
