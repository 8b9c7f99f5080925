#include "sample_text.hpp"

#include <fmt/format.h>

#include <tactus/text/values.hpp>

namespace tactus::core {
namespace {

constexpr std::size_t max_text_bytes = 4096;

class Writer {
public:
  Writer(std::string& out, const TextStyle& style) : out_(out), style_(style) {}

  void part(const FieldPath& path, const TactusSample& sample) {
    if (style_.names) name(path.field);
    const auto* start = static_cast<const char*>(path.start_in(sample));
    if (path.home == FieldPath::Home::all_elements) {
      items(path.field, start, sample.element_count);
    } else if (start != nullptr) {
      member(path.field, start);
    } else {
      out_ += "none";
      return;
    }
    unit(path.field);
  }

private:
  void name(const Field& field) {
    append_escaped(out_, field.name);
    out_ += '=';
  }

  void unit(const Field& field) {
    if (field.kind == Kind::time) {
      out_ += " s";
    } else if (!field.unit.empty()) {
      out_ += ' ';
      append_escaped(out_, field.unit);
    }
  }

  void member(const Field& field, const char* start) {
    const char* at = start + field.offset;
    if (field.kind == Kind::character) {
      quote({at, std::find(at, at + std::max(field.count, 1U), '\0')});
    } else if (field.count != 0) {
      items(field, at, field.count);
    } else {
      item(field, at);
    }
  }

  void items(const Field& field, const char* at, std::size_t count) {
    if (field.kind == Kind::character) return quote({at, count});
    const std::size_t shown = std::min(count, style_.max_items);
    out_ += '[';
    for (std::size_t i = 0; i < shown; ++i) {
      if (i != 0) out_ += ", ";
      item(field, at + i * field.item_size());
    }
    if (shown < count) fmt::format_to(std::back_inserter(out_), ", ... {} more", count - shown);
    out_ += ']';
  }

  void item(const Field& field, const char* at) {
    if (field.kind != Kind::structure) return value(field.kind, at);
    out_ += '{';
    for (const Field& inner : field.type->fields()) {
      if (&inner != field.type->fields().data()) out_ += ", ";
      name(inner);
      member(inner, at);
      unit(inner);
    }
    out_ += '}';
  }

  void value(Kind kind, const char* at) {
    const Leaf leaf{.kind = kind};
    const bool rounded = style_.decimals >= 0 && (kind == Kind::float32 || kind == Kind::float64);
    if (rounded && std::isfinite(to_number(leaf, at))) {
      fmt::format_to(std::back_inserter(out_), "{:.{}f}", to_number(leaf, at), style_.decimals);
    } else {
      text::append_value(out_, leaf, at);
    }
  }

  void quote(std::string_view text) {
    out_ += '"';
    append_escaped(out_, text.substr(0, max_text_bytes));
    out_ += '"';
    if (text.size() <= max_text_bytes) return;
    fmt::format_to(std::back_inserter(out_), " ... {} more bytes", text.size() - max_text_bytes);
  }

  std::string& out_;
  const TextStyle& style_;
};

}  // namespace

void append_sample(std::string& out, const TactusSample& sample,
                   const std::vector<FieldPath>& parts, const TextStyle& style) {
  Writer writer{out, style};
  for (const FieldPath& part : parts) {
    if (&part != parts.data()) out += ", ";
    writer.part(part, sample);
  }
}

void append_escaped(std::string& out, std::string_view text) {
  const std::size_t opening_quote = out.size();
  fmt::format_to(std::back_inserter(out), "{:?}", text);
  out.pop_back();
  out.erase(opening_quote, 1);
}

}  // namespace tactus::core
