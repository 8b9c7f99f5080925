#pragma once

#include <string>
#include <string_view>
#include <vector>

// What tells a header from a title, a comment and a row.
namespace tactus::text {

bool is_comment(std::string_view line);
/// Some programs write the header as a comment.
std::string_view without_comment_mark(std::string_view line);

/// A number, a date or a time of day, in any notation.
bool is_value(std::string_view cell);

/// The columns that are most likely the time; several if they are equally likely.
/// If `wanted` is not empty, those of that name.
std::vector<std::size_t> time_columns(const std::vector<std::string>& columns,
                                      const std::string& wanted);

}  // namespace tactus::text
