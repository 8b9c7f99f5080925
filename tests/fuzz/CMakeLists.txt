# libFuzzer targets for the readers of foreign bytes. They need Clang:
#
#   CXX=clang++ cmake -B build-fuzz -DTACTUS_FUZZ=ON -DTACTUS_SANITIZER=address,undefined
#   cmake --build build-fuzz --target mcap_fuzzer
#   build-fuzz/bin/mcap_fuzzer -max_total_time=180 CORPUS_FOLDER
#
# Without TACTUS_FUZZ they are compiled but not linked, so that they stay in working order.

function(tactus_add_fuzzer name)
  if(TACTUS_FUZZ)
    add_executable(${name}_fuzzer ${name}_fuzzer.cpp)
    target_link_options(${name}_fuzzer PRIVATE -fsanitize=fuzzer)
  else()
    add_library(${name}_fuzzer OBJECT ${name}_fuzzer.cpp)
  endif()
  target_link_libraries(${name}_fuzzer PRIVATE ${ARGN})
endfunction()

tactus_add_fuzzer(mcap tactus_mcap)
tactus_add_fuzzer(bag tactus_mcap)
tactus_add_fuzzer(schema tactus_ros)
tactus_add_fuzzer(cdr tactus_ros)
tactus_add_fuzzer(csv tactus_csv)
tactus_add_fuzzer(diagram tactus_diagram)
tactus_add_fuzzer(dbc tactus_can)
tactus_add_fuzzer(can_log tactus_can)
if(TARGET tactus_nmea)
  tactus_add_fuzzer(nmea tactus_nmea)
endif()
