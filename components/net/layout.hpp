#pragma once

#include <string_view>

#include <tactus/type.hpp>

namespace tactus::net {

/// What both sides must agree on: the type's name, then a line for each field with its kind and
/// unit. Offsets are not among it, for samples travel field by field.
std::string layout_of(const Type& type);

std::uint64_t fingerprint_of(std::string_view layout);

/// Names the first difference. The sender's layout is not trusted, and may be cut short or empty.
std::string difference_between(std::string_view senders, std::string_view ours);

}  // namespace tactus::net
