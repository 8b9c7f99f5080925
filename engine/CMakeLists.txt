add_subdirectory(diagram)
