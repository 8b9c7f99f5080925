# libFuzzer targets for the readers of foreign bytes. They need Clang. Configure the project with
# -DTACTUS_FUZZ=ON, or this folder alone, which builds only the libraries that they test:
#
#   CXX=clang++ cmake -S tests/fuzz -B build-fuzz && cmake --build build-fuzz --target mcap_fuzzer
#   build-fuzz/bin/mcap_fuzzer -max_total_time=180 CORPUS_FOLDER
cmake_minimum_required(VERSION 3.22)

if(CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  project(TactusFuzz VERSION 0 LANGUAGES CXX)
  set(TACTUS_SANITIZER address,undefined CACHE STRING "Passed to -fsanitize=")
  include(../../cmake/BuildSettings.cmake)
  foreach(folder sdk libs/text libs/mcap libs/ros)
    add_subdirectory(../../${folder} ${folder} EXCLUDE_FROM_ALL)
  endforeach()
endif()

if(NOT CMAKE_CXX_COMPILER_ID MATCHES Clang)
  message(FATAL_ERROR "The fuzzers need Clang: configure a new build folder with CXX=clang++")
endif()

# Whatever else links these libraries then needs the coverage hooks too.
foreach(library tactus_mcap tactus_ros)
  target_compile_options(${library} PRIVATE -fsanitize=fuzzer-no-link)
  target_link_options(${library} INTERFACE -fsanitize=fuzzer-no-link)
endforeach()

function(tactus_add_fuzzer name library)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${name}_fuzzer.cpp)
    add_executable(${name}_fuzzer ${name}_fuzzer.cpp)
    target_link_libraries(${name}_fuzzer PRIVATE ${library})
    target_compile_options(${name}_fuzzer PRIVATE -fsanitize=fuzzer)
    target_link_options(${name}_fuzzer PRIVATE -fsanitize=fuzzer)
  endif()
endfunction()

tactus_add_fuzzer(mcap tactus_mcap)
tactus_add_fuzzer(bag tactus_mcap)
tactus_add_fuzzer(schema tactus_ros)
tactus_add_fuzzer(cdr tactus_ros)
