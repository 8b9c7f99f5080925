#pragma once

#include "engine/diagram/flat.hpp"
#include "engine/diagram/limits.hpp"

namespace tactus::engine {

/// Ends flattening at once: a limit is passed, and going on would only take long.
struct LimitPassed {
  Location at;
  std::string message;
};

/// Bounds the work on a diagram whose parameters, exports or sub-diagrams multiply.
class Budget {
public:
  /// For making something with this much text in it. Throws `LimitPassed`.
  void spend(std::size_t bytes, const Location& at) {
    constexpr std::size_t overhead = 128;
    spent_ += bytes + overhead + at.file.size();
    if (spent_ <= limits::expanded_bytes) return;
    throw LimitPassed{at,
                      "with its parameters and sub-diagrams written out, the diagram is larger "
                      "than the limit of " +
                          std::to_string(limits::expanded_bytes >> 20) + " MiB"};
  }

private:
  std::size_t spent_ = 0;
};

}  // namespace tactus::engine
