# cmake -DTO=<folder> -P install.cmake
# Puts the reader and its locked packages into the build folder. Packages that are there stay.
find_program(NODE node)
find_program(NPM npm)
if(NOT NODE OR NOT NPM)
  file(REMOVE_RECURSE ${TO}/node_modules)
  if(DEFINED ENV{TACTUS_REQUIRE_DATA})
    message(FATAL_ERROR "the independent reader is required, and needs node and npm")
  endif()
  message("SKIPPED: the independent reader needs node and npm")
  return()
endif()

set(from ${CMAKE_CURRENT_LIST_DIR})
file(COPY ${from}/package.json ${from}/package-lock.json ${from}/read.js DESTINATION ${TO})
file(SHA256 ${from}/package-lock.json lock)
if(NOT EXISTS ${TO}/node_modules/.${lock})
  execute_process(COMMAND ${NPM} ci --ignore-scripts --no-audit --no-fund
    WORKING_DIRECTORY ${TO} COMMAND_ERROR_IS_FATAL ANY)
  file(TOUCH ${TO}/node_modules/.${lock})
endif()
