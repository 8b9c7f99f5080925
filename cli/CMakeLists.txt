find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

add_executable(tactus
  catalog.cpp console.cpp convert.cpp diagram.cpp info.cpp json.cpp main.cpp new_package.cpp
  recordings.cpp run.cpp signals.cpp summary.cpp)
# The two large header libraries would hold up every other file in a batch.
set_source_files_properties(json.cpp main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(tactus PRIVATE
  tactus_engine tactus_mcap tactus_ros tactus_text CLI11::CLI11 fmt::fmt nlohmann_json::nlohmann_json)
target_compile_definitions(tactus PRIVATE TACTUS_VERSION="${PROJECT_VERSION}")
install(TARGETS tactus)
