#include "column_match.hpp"

#include <map>
#include <set>

#include <fmt/core.h>

#include <tactus/text/column_name.hpp>
#include <tactus/text/error.hpp>
#include <tactus/text/strings.hpp>
#include <tactus/text/suggest.hpp>

namespace tactus::io {
namespace {

using text::ColumnName;

std::string unit_of(const Leaf& field) { return field.kind == Kind::time ? "s" : field.unit; }

/// The names that the standard types shorten.
std::string_view short_name(std::string_view stem) {
  if (stem == "latitude") return "lat";
  if (stem == "longitude" || stem == "lng") return "lon";
  return stem == "altitude" ? "alt" : stem;
}

/// How well a column answers to a field's name; 0 if it does not.
int fit_by_name(const ColumnName& column, const std::string& key, const std::string& unit) {
  if (column.key == key) return 3;
  if (column.stem != key && short_name(column.stem) != key) return 0;
  if (const auto conversion = column.conversion_to(unit))
    return conversion->changes_value() ? 1 : 2;
  return column.bracketed || column.unit.empty() || unit.empty() ? 1 : 0;
}

/// A mapping that asks for `ax_mps2` is also content with `ax_g`, `Ax (m/s^2)` and `ax`.
int fit_by_mapping(const ColumnName& column, const ColumnName& wanted) {
  if (column.key == wanted.key) return 3;
  if (column.stem != wanted.stem && column.stem != wanted.key) return 0;
  if (const auto conversion = column.conversion_to(wanted.unit)) {
    return conversion->changes_value() ? 1 : 2;
  }
  return column.unit.empty() || wanted.unit.empty() || column.bracketed ? 1 : 0;
}

class Matcher {
public:
  explicit Matcher(const text::CsvLayout& layout)
      : layout_(layout), at_(layout.at(layout.header_line)) {
    for (std::size_t i = 0; i < layout.columns.size(); ++i) {
      names_.emplace_back(layout.columns[i]);
      if (i != layout.time_column && !layout.columns[i].empty()) unused_.insert(i);
    }
  }

  void by_mapping(const Leaf& field, const std::string& heading) {
    const ColumnName wanted{heading};
    const auto column = best_column(field, [&](std::size_t i) {
      return layout_.columns[i] == heading ? 4 : fit_by_mapping(names_[i], wanted);
    });
    if (column)
      return bind(field, *column, names_[*column].unit.empty() ? wanted : names_[*column]);
    result_.missing.push_back(fmt::format("{}there is no column {} for the field {}{}", at_,
                                          text::quoted(heading), text::quoted(field.path),
                                          text::did_you_mean(heading, unused_headings())));
  }

  void by_name(const Leaf& field) {
    const std::string key = text::name_key(field.path);
    const std::string unit = unit_of(field);
    const auto column = best_column(field, [&](std::size_t i) {
      return unused_.contains(i) ? fit_by_name(names_[i], key, unit) : 0;
    });
    if (!column) return unfilled_.push_back(field.path);

    const ColumnName& name = names_[*column];
    if (name.bracketed && !unit.empty() && !name.conversion_to(unit)) {
      throw text::Error(
          fmt::format("{}; correct the heading, or name it in 'columns' to read it as {}",
                      misfit(field, *column, name), unit));
    }
    bind(field, *column, name);
  }

  /// A lone field needs no name to find a lone column.
  void by_elimination(const Leaf& field) {
    if (!result_.bindings.empty() || unused_.size() != 1) return;
    const std::size_t column = *unused_.begin();
    bind(field, column, names_[column]);
  }

  ColumnMatch finish(const Type& type) {
    if (result_.bindings.empty()) refuse(type);
    for (const std::string& path : unfilled_) point_out_near_miss(path);
    return std::move(result_);
  }

private:
  template <class Fit>
  std::optional<std::size_t> best_column(const Leaf& field, Fit fit) const {
    std::vector<int> fits(names_.size());
    for (std::size_t i = 0; i < fits.size(); ++i) fits[i] = fit(i);
    const auto best = std::ranges::max_element(fits);
    if (*best == 0) return std::nullopt;
    if (const auto rival = std::find(best + 1, fits.end(), *best); rival != fits.end()) {
      throw text::Error(fmt::format(
          "{}both {} and {} may be the field {}; choose one in 'columns', or rename the other", at_,
          heading(best - fits.begin()), heading(rival - fits.begin()), text::quoted(field.path)));
    }
    return best - fits.begin();
  }

  void bind(const Leaf& field, std::size_t column, const ColumnName& name) {
    unused_.erase(column);
    Binding& binding = result_.bindings.emplace_back(Binding{field, column});
    binding.hex = name.key.ends_with("_hex");
    const std::string unit = unit_of(field);
    if (name.unit.empty() || unit.empty() || name.key == text::name_key(field.path)) return;
    if (const auto conversion = name.conversion_to(unit)) {
      binding.conversion = *conversion;
    } else {
      result_.warnings.push_back(misfit(field, column, name) + "; it is read as " + unit);
    }
  }

  std::string misfit(const Leaf& field, std::size_t column, const ColumnName& name) const {
    return fmt::format("{}the unit {} of column {} does not convert to the {} of the field {}", at_,
                       text::quoted(name.unit), heading(column), unit_of(field),
                       text::quoted(field.path));
  }

  /// `speed_knoten` leaves `speed` unknown, which should not go unnoticed.
  void point_out_near_miss(const std::string& path) {
    const std::string start = text::name_key(path) + '_';
    for (const std::size_t i : unused_) {
      if (!names_[i].key.starts_with(start)) continue;
      result_.warnings.push_back(
          fmt::format("{}column {} is not read; if it is the field {}, say so in 'columns'", at_,
                      heading(i), text::quoted(path)));
    }
  }

  [[noreturn]] void refuse(const Type& type) const {
    std::vector<std::string> paths;
    for (const Leaf& field : readable_fields(type)) paths.push_back(field.path);
    throw text::Error(fmt::format(
        "{}none of the columns {} matches a field of {}; name them in 'columns' for its fields {}",
        at_, text::quoted_list(unused_headings()), type.name(), text::quoted_list(paths)));
  }

  std::string heading(std::size_t column) const { return text::quoted(layout_.columns[column]); }

  std::vector<std::string> unused_headings() const {
    std::vector<std::string> headings;
    headings.reserve(unused_.size());
    for (const std::size_t i : unused_) headings.push_back(layout_.columns[i]);
    return headings;
  }

  const text::CsvLayout& layout_;
  std::string at_;
  std::vector<ColumnName> names_;
  std::set<std::size_t> unused_;
  std::vector<std::string> unfilled_;
  ColumnMatch result_;
};

}  // namespace

std::vector<Leaf> readable_fields(const Type& type) {
  std::vector<Leaf> fields = leaves(type);
  if (const Field* run = type.elements()) fields.push_back({.path = run->name, .kind = run->kind});
  return fields;
}

ColumnMatch match_columns(const text::CsvLayout& layout, const Type& type, const Mapping& mapping) {
  const std::vector<Leaf> fields = readable_fields(type);
  const std::map<std::string, std::string> mapped{mapping.begin(), mapping.end()};
  Matcher matcher{layout};
  for (const Leaf& field : fields) {
    if (mapped.contains(field.path)) matcher.by_mapping(field, mapped.at(field.path));
  }
  for (const Leaf& field : fields) {
    if (!mapped.contains(field.path)) matcher.by_name(field);
  }
  if (fields.size() == 1 && mapped.empty()) matcher.by_elimination(fields[0]);
  return matcher.finish(type);
}

}  // namespace tactus::io
