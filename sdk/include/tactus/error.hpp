#pragma once

#include <stdexcept>
#include <string>
#include <utility>

namespace tactus {

/// Throw this, or any other exception, to fail a call. The diagram's `on_error` says what follows.
class Error : public std::runtime_error {
public:
  explicit Error(const std::string& what, std::string property = {})
      : std::runtime_error(what), property_(std::move(property)) {}

  /// The property at fault, so that the checker can point at its line. Empty if none is.
  const std::string& property() const { return property_; }

private:
  std::string property_;
};

}  // namespace tactus
