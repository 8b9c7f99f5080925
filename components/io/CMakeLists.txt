add_library(tactus_csv STATIC
  cell_reader.cpp column_match.cpp csv_reader.cpp inferred_type.cpp sample_rows.cpp)
target_include_directories(tactus_csv INTERFACE ..)
target_link_libraries(tactus_csv PUBLIC Tactus::sdk tactus_text PRIVATE fmt::fmt)

tactus_builtin_package(io
  byte_files.cpp csv_writer.cpp output_file.cpp package.cpp
  serial.cpp serial_line.cpp sockets.cpp stream_driver.cpp tcp.cpp udp.cpp)
set_source_files_properties(serial_line.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(io PRIVATE tactus_csv tactus_device fmt::fmt)
