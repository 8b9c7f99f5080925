#pragma once

#include <stdexcept>

namespace tactus::engine {

/// An edit or save that was refused. `what()` is fit to show to a user.
class EditError : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

}  // namespace tactus::engine
