# Built-in packages are built as anyone's are, and land where the programs look for them.
add_custom_target(packages)

function(tactus_builtin_package name)
  tactus_add_package(${name} ${ARGN})
  set_target_properties(${name} PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${TACTUS_PACKAGE_DIR})
  add_dependencies(packages ${name})
  set_property(GLOBAL APPEND PROPERTY TACTUS_BUILT_IN_PACKAGES ${name})
  install(TARGETS ${name} DESTINATION lib/tactus)
endfunction()

# Ends the calling CMakeLists.txt if a dependency was not found.
macro(tactus_package_needs name found what)
  if(NOT ${found})
    message(WARNING "The package '${name}' is left out: it needs ${what}.")
    return()
  endif()
endmacro()

foreach(package core io gnss fusion sim record display can vision net python)
  add_subdirectory(${package})
endforeach()
