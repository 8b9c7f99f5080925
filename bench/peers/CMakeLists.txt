# What Tactus is measured against. Each is a program of its own, and only `./dev bench` builds them.
add_custom_target(peers)

function(add_peer name)
  add_executable(peer_${name} EXCLUDE_FROM_ALL ${name}.cpp)
  target_link_libraries(peer_${name} PRIVATE Threads::Threads ${ARGN})
  set_target_properties(peer_${name} PROPERTIES
    OUTPUT_NAME ${name} RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  add_dependencies(peers peer_${name})
endfunction()

add_peer(futex)
add_peer(condition)
if(TARGET tactus_fusion)
  add_peer(ekf tactus_fusion)
endif()

option(TACTUS_PEERS "Also build the benchmarks that need other frameworks" OFF)
if(NOT TACTUS_PEERS)
  return()
endif()

find_package(PkgConfig REQUIRED)
foreach(pair onetbb=tbb zeromq=libzmq gstreamer=gstreamer-1.0 gnuradio=gnuradio-runtime)
  string(REPLACE = ";" pair ${pair})
  list(POP_FRONT pair name module)
  pkg_check_modules(${name} REQUIRED QUIET IMPORTED_TARGET ${module})
  add_peer(${name} PkgConfig::${name})
endforeach()
target_link_libraries(peer_gnuradio PRIVATE fmt::fmt spdlog)

# Debian's files that describe rosbag name packages that do not exist, so it is linked by hand.
add_peer(rosbag rosbag_storage roscpp_serialization rostime cpp_common console_bridge)
foreach(folder pluginlib class_loader rcpputils rcutils ament_index_cpp)
  target_include_directories(peer_rosbag SYSTEM PRIVATE /usr/include/${folder})
endforeach()
