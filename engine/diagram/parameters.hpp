#pragma once

#include "engine/diagram/budget.hpp"
#include "engine/diagram/syntax.hpp"
#include "engine/diagram/written.hpp"

namespace tactus::engine {

/// The parameters of one use of a diagram. Wherever a value is nothing, a fault has been reported.
class Parameters {
public:
  Parameters(const std::vector<WrittenParameter>& declared, Budget& budget, Diagnostics& faults);

  const Words& names() const { return names_; }
  bool has(const std::string& name) const { return slots_.contains(name); }

  /// Replaces a default. The value is final: `${` means nothing in it.
  void set(const std::string& name, std::optional<Setting> value);

  /// Works out all defaults, used or not. Returns the parameters that have none and were not set.
  std::vector<const Setting*> settle();

  /// With each `${name}` replaced.
  std::optional<Setting> fill(const Setting& written);

private:
  struct Slot {
    const WrittenParameter* declared = nullptr;
    bool settled = false;
    std::optional<Setting> value{};
  };

  struct Text {
    std::string text;
    std::filesystem::path base;
  };

  const Setting* value_of(const std::string& name, const Location& used_at);
  const Setting* value_of(Slot& slot, const Location& used_at);
  std::optional<Text> fill_text(std::string_view text, const Setting& written);
  const Setting* take_reference(std::string_view& text, const Location& at);
  bool fill_items(Setting& setting, const Setting& written);

  Budget& budget_;
  Diagnostics& faults_;
  Words names_;
  std::map<std::string, Slot> slots_;
  Words chain_;  ///< Those whose defaults are being worked out.
};

}  // namespace tactus::engine
