# tactus_add_package(<name> <source>...)
#
# Builds <name>.so, a package of components. <name> is an ordinary target: link what you need to it.
# The library exports one symbol, and a symbol that it lacks is an error now, not when it is loaded.
function(tactus_add_package name)
  add_library(${name} MODULE ${ARGN})
  target_link_libraries(${name} PRIVATE Tactus::sdk)
  set_target_properties(${name} PROPERTIES
    PREFIX ""
    CXX_VISIBILITY_PRESET hidden
    VISIBILITY_INLINES_HIDDEN ON)
  target_link_options(${name} PRIVATE
    LINKER:--no-undefined
    "LINKER:--version-script=${CMAKE_CURRENT_FUNCTION_LIST_DIR}/exports.map")
endfunction()
