tactus_builtin_package(io
  cell_reader.cpp
  column_match.cpp
  csv_reader.cpp
  csv_writer.cpp
  inferred_type.cpp
  output_file.cpp
  package.cpp
  sample_rows.cpp)
target_link_libraries(io PRIVATE tactus_text fmt::fmt)
