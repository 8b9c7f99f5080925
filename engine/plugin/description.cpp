#include "engine/plugin/description.hpp"

#include <atomic>

#include <fmt/format.h>

namespace tactus::engine {
namespace {

bool matches(const std::string& filter, const Type& type) {
  if (filter == "flat") return type.elements() == nullptr;
  if (filter == "number") {
    return type.fields().size() == 1 && is_number(type.fields()[0].kind) &&
           type.name() == name_of(type.fields()[0].kind);
  }
  return filter == type.name();
}

}  // namespace

std::uint64_t CounterSpec::value() const {
  return std::atomic_ref{cell}.load(std::memory_order_relaxed);  // Only shown; orders nothing.
}

bool InputSpec::accepts_type(const Type& offered) const {
  if (declared) return *declared == offered;
  return accepts.empty() ||
         std::ranges::any_of(accepts, [&](const auto& filter) { return matches(filter, offered); });
}

std::string InputSpec::type_text() const {
  if (declared) return declared->name();
  if (!accepts.empty()) return fmt::to_string(fmt::join(accepts, " or "));
  return like != nullptr ? "like " + like->name : "any";
}

std::string OutputSpec::type_text() const {
  if (carried) return carried->name();
  return like != nullptr ? "like " + like->name : "any";
}

const char* name_of(TriggerKind kind) {
  constexpr std::array names{"any", "synchronized", "triggered", "periodic", "own loop"};
  return names.at(static_cast<std::size_t>(kind));
}

}  // namespace tactus::engine
