# ROS messages: schemas, payloads, their mapping to sample types, and export and diff on top.
add_library(tactus_ros STATIC
  src/cdr_writer.cpp
  src/compare.cpp
  src/copy_plan.cpp
  src/decoder.cpp
  src/diff.cpp
  src/encoder.cpp
  src/export.cpp
  src/flat_decoder.cpp
  src/idl_parser.cpp
  src/image_file.cpp
  src/image_messages.cpp
  src/message_codec.cpp
  src/motion_messages.cpp
  src/msg_parser.cpp
  src/own_schema.cpp
  src/parsers.cpp
  src/path_table.cpp
  src/payload_reader.cpp
  src/range_messages.cpp
  src/scalar_messages.cpp
  src/schema.cpp
  src/standard_messages.cpp
  src/streams.cpp
  src/type_text.cpp
  src/walk.cpp)
target_include_directories(tactus_ros PUBLIC include)
target_link_libraries(tactus_ros PUBLIC Tactus::sdk tactus_mcap PRIVATE tactus_text fmt::fmt)
