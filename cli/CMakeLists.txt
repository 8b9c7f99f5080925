find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

add_executable(tactus
  catalog.cpp console.cpp diagram.cpp json.cpp main.cpp new_package.cpp run.cpp signals.cpp
  summary.cpp)
target_link_libraries(tactus PRIVATE
  tactus_engine tactus_text CLI11::CLI11 fmt::fmt nlohmann_json::nlohmann_json)
target_compile_definitions(tactus PRIVATE TACTUS_VERSION="${PROJECT_VERSION}")
install(TARGETS tactus)
