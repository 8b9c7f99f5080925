tactus_add_tests(diagram
  SOURCES diagrams.cpp editing_test.cpp flatten_test.cpp random_edits_test.cpp reading_test.cpp
  LIBRARIES tactus_diagram fmt::fmt)
