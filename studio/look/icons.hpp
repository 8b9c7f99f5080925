#pragma once

#include <QIcon>
#include <string_view>

namespace tactus::studio {

/// Drawn at each size in the theme's colours. icons.cpp lists the names.
QIcon icon(std::string_view name);

}  // namespace tactus::studio
