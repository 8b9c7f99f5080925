#pragma once

#include "engine/diagram/written.hpp"
#include "engine/diagram/yaml/change.hpp"

// Keeps the rest of a file in step with a component. A name given through a parameter is not seen.
namespace tactus::engine {

std::vector<yaml::Change> renaming_of(const std::string& name, const std::string& new_name,
                                      const Written& diagram, const yaml::Node& root);
std::vector<yaml::Change> removal_of(const std::string& name, const Written& diagram,
                                     const yaml::Node& root);

}  // namespace tactus::engine
