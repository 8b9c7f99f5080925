#pragma once

#include "engine/diagram/limits.hpp"
#include "engine/diagram/syntax.hpp"

namespace tactus::engine {

/// Ends flattening at once: a limit is passed, and going on would only take long.
struct LimitPassed {
  Location at;
  std::string message;
};

/// Bounds the work on a diagram whose parameters, exports, sub-diagrams or faults multiply.
class Budget {
public:
  /// For making something with this much text in it. Throws `LimitPassed`.
  void spend(std::size_t bytes, const Location& at);

  /// As in syntax.hpp, but "" once the search for near misses has taken too long.
  std::string likely_meant(std::string_view word, const Words& candidates);
  std::string offer(std::string_view word, const Words& candidates);

private:
  bool may_search(std::string_view word, const Words& candidates);

  std::size_t spent_ = 0;
  std::size_t compared_ = 0;
};

}  // namespace tactus::engine
