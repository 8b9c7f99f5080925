#include "engine/diagram/parameters.hpp"

#include <fmt/core.h>

#include <tactus/text/strings.hpp>

namespace tactus::engine {
namespace {

/// The texts of a value in which parameters may stand: all but the keys of a mapping.
std::vector<std::string*> texts_of(Content& content) {
  std::vector<std::string*> texts;
  if (auto* items = std::get_if<std::vector<std::string>>(&content)) {
    for (std::string& item : *items) texts.push_back(&item);
  } else if (auto* pairs = std::get_if<Mapping>(&content)) {
    for (auto& [key, value] : *pairs) texts.push_back(&value);
  } else {
    texts.push_back(&std::get<std::string>(content));
  }
  return texts;
}

std::size_t size_of(Content& content) {
  std::size_t size = 0;
  for (const std::string* text : texts_of(content)) size += sizeof(std::string) + text->size();
  if (const auto* pairs = std::get_if<Mapping>(&content)) {
    for (const auto& [key, value] : *pairs) size += sizeof(std::string) + key.size();
  }
  return size;
}

bool is_one_reference(std::string_view text) {
  return text.starts_with("${") && text.find('}') == text.size() - 1;
}

}  // namespace

Parameters::Parameters(const std::vector<WrittenParameter>& declared, Budget& budget,
                       Diagnostics& faults)
    : budget_(budget), faults_(faults) {
  for (const WrittenParameter& parameter : declared) {
    budget_.spend(parameter.setting.name.size(), parameter.setting.name_at);
    names_.push_back(parameter.setting.name);
    slots_[parameter.setting.name].declared = &parameter;
  }
}

void Parameters::set(const std::string& name, std::optional<Setting> value) {
  Slot& slot = slots_.at(name);
  slot.settled = true;
  slot.value = std::move(value);
}

std::vector<const Setting*> Parameters::settle() {
  std::vector<const Setting*> missing;
  for (const std::string& name : names_) {
    Slot& slot = slots_.at(name);
    if (slot.declared->required && !slot.settled) missing.push_back(&slot.declared->setting);
    value_of(slot, slot.declared->setting.name_at);
  }
  return missing;
}

const Setting* Parameters::value_of(const std::string& name, const Location& used_at) {
  if (const auto found = slots_.find(name); found != slots_.end()) {
    return value_of(found->second, used_at);
  }
  budget_.spend(0, used_at);
  const std::string hint = budget_.likely_meant(name, names_).empty()
                               ? "; declare it under 'parameters:', or write $${ for a plain ${"
                               : offer(name, names_);
  faults_.error(used_at, "unknown parameter " + text::quoted(name) + hint);
  return nullptr;
}

const Setting* Parameters::value_of(Slot& slot, const Location& used_at) {
  const Setting& written = slot.declared->setting;
  if (slot.settled) return slot.value ? &*slot.value : nullptr;
  if (slot.declared->required || slot.declared->faulty) return nullptr;

  if (auto link = std::ranges::find(chain_, written.name); link != chain_.end()) {
    std::string cycle;
    for (; link != chain_.end(); ++link) cycle += *link + " -> ";
    faults_.error(used_at, "a parameter is defined by itself: " + cycle + written.name);
    return nullptr;
  }
  if (chain_.size() == limits::parameter_chain) {
    throw LimitPassed{used_at, fmt::format("parameters are defined by one another more than the "
                                           "limit of {} deep",
                                           limits::parameter_chain)};
  }
  chain_.push_back(written.name);
  slot.value = fill(written);
  slot.settled = true;
  chain_.pop_back();
  return slot.value ? &*slot.value : nullptr;
}

std::optional<Setting> Parameters::fill(const Setting& written) {
  Setting setting = written;
  const auto* text = std::get_if<std::string>(&written.value);
  if (text != nullptr && is_one_reference(*text)) {
    std::string_view reference = *text;
    const Setting* parameter = take_reference(reference, written.value_at);
    if (parameter == nullptr) return std::nullopt;
    // A bad value is blamed on the place where it was given.
    setting.value = parameter->value;
    setting.value_at = parameter->value_at;
    setting.base = parameter->base;
  } else if (!fill_items(setting, written)) {
    return std::nullopt;
  }
  budget_.spend(setting.name.size() + size_of(setting.value), written.value_at);
  return setting;
}

bool Parameters::fill_items(Setting& setting, const Setting& written) {
  const std::vector<std::string*> items = texts_of(setting.value);
  bool filled = true;
  for (std::string* item : items) {
    auto result = fill_text(*item, written);
    filled = filled && result;
    if (!result) continue;
    *item = std::move(result->text);
    if (item == items.front()) setting.base = std::move(result->base);
  }
  return filled;
}

std::optional<Parameters::Text> Parameters::fill_text(std::string_view text,
                                                      const Setting& written) {
  Text result{"", written.base};
  bool filled = true;
  budget_.spend(text.size(), written.value_at);
  while (!text.empty()) {
    if (!text.starts_with("${")) {
      const bool is_escape = text.starts_with("$${");
      result.text += text.substr(is_escape ? 1 : 0, is_escape ? 2 : 1);
      text.remove_prefix(is_escape ? 3 : 1);
      continue;
    }
    const Setting* parameter = take_reference(text, written.value_at);
    const auto* piece =
        parameter != nullptr ? std::get_if<std::string>(&parameter->value) : nullptr;
    if (parameter != nullptr && piece == nullptr) {
      faults_.error(
          written.value_at,
          fmt::format("the parameter {} is a list or mapping, so it can only be a whole value",
                      text::quoted(parameter->name)));
    }
    filled = filled && piece != nullptr;
    if (!filled) continue;
    if (result.text.empty() && !piece->empty()) result.base = parameter->base;
    budget_.spend(piece->size(), written.value_at);
    result.text += *piece;
    if (result.text.size() > limits::value_bytes) {
      throw LimitPassed{written.value_at,
                        fmt::format("with its parameters filled in, this value is larger than the "
                                    "limit of {} MiB",
                                    limits::value_bytes >> 20)};
    }
  }
  if (!filled) return std::nullopt;
  return result;
}

/// Removes `${name}` from the start of `text`.
const Setting* Parameters::take_reference(std::string_view& text, const Location& at) {
  const std::size_t end = text.find('}');
  if (end == std::string_view::npos) {
    faults_.error(at, "this value has a ${ with no closing }; write $${ for a plain ${");
    text = {};
    return nullptr;
  }
  const std::string name{text::trim(text.substr(2, end - 2))};
  text.remove_prefix(end + 1);
  return value_of(name, at);
}

}  // namespace tactus::engine
