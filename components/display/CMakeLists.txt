# The choice of fields, which the studio's views share.
add_library(tactus_display_channels STATIC channels.cpp)
target_include_directories(tactus_display_channels INTERFACE ..)
target_link_libraries(tactus_display_channels PUBLIC Tactus::sdk PRIVATE tactus_text)

tactus_builtin_package(display controls.cpp display.cpp package.cpp scenes.cpp values.cpp)
target_link_libraries(display PRIVATE tactus_display_channels tactus_text)
