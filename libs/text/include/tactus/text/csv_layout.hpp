#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

namespace tactus::text {

inline constexpr std::size_t max_csv_columns = 4096;
inline constexpr std::size_t max_csv_title_lines = 200;
inline constexpr std::size_t max_csv_row_bytes = std::size_t{1} << 20;

/// What is empty or 0 is detected.
struct CsvOptions {
  std::string encoding{};
  char separator = 0;
  std::string time_column{};
};

/// How a CSV file of timed rows is laid out.
struct CsvLayout {
  std::filesystem::path file;
  std::string encoding;
  char separator = ',';
  std::vector<std::string> columns;  ///< A row of units is folded in: `speed (km/h)`.
  std::size_t time_column = 0;
  std::uint64_t header_line = 0;
  std::vector<std::string> preamble;  ///< The lines before the rows: title, header and units.

  /// "file:line: ", to start a message with.
  std::string at(std::uint64_t line) const;
};

/// Finds the header: the last line that names a time column before a row has a time there.
/// Throws if there is none. Refuses a pipe, since the file is read more than once.
CsvLayout find_csv_layout(const std::filesystem::path& file, const CsvOptions& options = {});

}  // namespace tactus::text
