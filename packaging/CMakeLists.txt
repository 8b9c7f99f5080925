# What is installed beside the programs, and the Debian packages that `./dev package` makes.

install(DIRECTORY ../diagrams DESTINATION share/tactus)
install(DIRECTORY ../docs DESTINATION share/doc/tactus)
install(FILES ../README.md DESTINATION share/doc/tactus)
install(FILES tactus@.service tactus-agent@.service DESTINATION lib/systemd/system)
install(FILES completion.bash DESTINATION share/bash-completion/completions RENAME tactus)

if(NOT CMAKE_CROSSCOMPILING)
  set(schema ${PROJECT_BINARY_DIR}/share/tactus/diagram.schema.json)
  get_property(built_in GLOBAL PROPERTY TACTUS_BUILT_IN_PACKAGES)
  add_custom_command(OUTPUT ${schema} DEPENDS tactus ${built_in}
    COMMAND ${CMAKE_COMMAND} -E env --unset=TACTUS_PATH $<TARGET_FILE:tactus> schema > ${schema})
  add_custom_target(schema ALL DEPENDS ${schema})
  install(FILES ${schema} DESTINATION share/tactus)
endif()

set(CPACK_COMPONENTS_ALL runtime sdk)
if(TARGET python)
  list(APPEND CPACK_COMPONENTS_ALL python)
endif()
if(TARGET tactus-studio)
  list(APPEND CPACK_COMPONENTS_ALL studio)
  set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME studio)
  install(FILES tactus-studio.desktop DESTINATION share/applications)
  install(FILES tactus-studio.svg DESTINATION share/icons/hicolor/scalable/apps)
  install(FILES completion.bash DESTINATION share/bash-completion/completions RENAME tactus-studio)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "Tactus developers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Dataflow for real-time sensor work on vehicles and robots")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR}/packages)
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
# What is linked is found by dpkg-shlibdeps. What is only loaded or run is listed here.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(runtime "tactus (= ${PROJECT_VERSION})")

set(CPACK_DEBIAN_RUNTIME_PACKAGE_NAME tactus)
set(CPACK_DEBIAN_RUNTIME_DESCRIPTION "The headless program, the components and example diagrams.")
set(CPACK_DEBIAN_RUNTIME_PACKAGE_DEPENDS passwd)
set(CPACK_DEBIAN_RUNTIME_PACKAGE_SUGGESTS "tactus-python, tactus-sdk, tactus-studio")
set(CPACK_DEBIAN_RUNTIME_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_SOURCE_DIR}/postinst)

set(CPACK_DEBIAN_STUDIO_DESCRIPTION "The studio, in which diagrams are drawn, run and watched.")
set(CPACK_DEBIAN_STUDIO_PACKAGE_DEPENDS "${runtime}, qt6-qpa-plugins, fonts-dejavu-core")
set(CPACK_DEBIAN_STUDIO_PACKAGE_RECOMMENDS "tactus-python, tactus-sdk")

set(CPACK_DEBIAN_SDK_DESCRIPTION "Headers, CMake files and a template for components in C++.")
set(CPACK_DEBIAN_SDK_PACKAGE_DEPENDS "${runtime}, cmake (>= 3.22), make, g++ (>= 4:12) | clang")
set(CPACK_DEBIAN_SDK_PACKAGE_SUGGESTS "libeigen3-dev, libopencv-core-dev")

set(CPACK_DEBIAN_PYTHON_DESCRIPTION "Components in Python.")
set(CPACK_DEBIAN_PYTHON_PACKAGE_DEPENDS "${runtime}, python3, python3-numpy")

include(CPack)
