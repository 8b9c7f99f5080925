#pragma once

#include <QWidget>

#include "studio/run/connection.hpp"

namespace tactus::studio {

/// Offers this machine's runs, or takes another machine's address. Nothing if the user cancels.
std::optional<RunAddress> ask_for_run(QWidget* parent);

}  // namespace tactus::studio
