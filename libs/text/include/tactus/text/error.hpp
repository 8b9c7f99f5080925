#pragma once

#include <stdexcept>

namespace tactus::text {

/// Every failure of this library. `what()` is fit to show to a user.
class Error : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

}  // namespace tactus::text
