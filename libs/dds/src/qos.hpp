#pragma once

#include <memory>

#include <dds/dds.h>

namespace tactus::dds {

using Qos = std::unique_ptr<dds_qos_t, void (*)(dds_qos_t*)>;

inline Qos make_qos() { return {dds_create_qos(), dds_delete_qos}; }

}  // namespace tactus::dds
