# Formats, codecs and protocols, which know nothing of components.
add_library(tactus_can STATIC
  asc.cpp
  candump.cpp
  database.cpp
  dbc.cpp
  dbc_draft.cpp
  dbc_scanner.cpp
  frame_builder.cpp
  frame_table.cpp
  id_rule.cpp
  j1939_motion.cpp
  j1939_parameters.cpp
  j1939_transport.cpp
  log_file.cpp
  log_line.cpp
  raw_socket.cpp
  signal.cpp
  signal_group.cpp
  steering.cpp
  words.cpp)
target_include_directories(tactus_can INTERFACE ..)
target_link_libraries(tactus_can PUBLIC tactus_device tactus_text PRIVATE fmt::fmt)

tactus_builtin_package(can
  ackermann.cpp
  dbc_decoder.cpp
  dbc_encoder.cpp
  dbc_user.cpp
  filter.cpp
  j1939_decoder.cpp
  log_reader.cpp
  log_writer.cpp
  package.cpp
  signal_rows.cpp
  socket.cpp)
target_link_libraries(can PRIVATE tactus_can fmt::fmt)
