#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace tactus::text {

/// Splits one CSV record, which quotes may carry over several lines. Spaces around a cell are
/// dropped, and those inside its quotes kept. The separator ' ' stands for any run of spaces.
class CsvCells {
public:
  explicit CsvCells(char separator) : separator_(separator) {}

  /// Starts a new record.
  void split(std::string_view line);
  /// Whether a quote is still open, so that the record goes on.
  bool open() const { return open_; }
  /// Continues an open record. `line_end` ended the line before.
  void resume(std::string_view line_end, std::string_view line);

  std::size_t size() const { return ends_.size(); }
  /// Not counting empty cells at the end.
  std::size_t filled_size() const;
  std::size_t bytes() const { return text_.size() + ends_.size(); }
  /// Empty beyond the last cell.
  std::string_view operator[](std::size_t index) const {
    if (index >= ends_.size()) return {};
    const std::size_t start = index == 0 ? 0 : ends_[index - 1];
    return {text_.data() + start, ends_[index] - start};
  }

private:
  void scan(std::string_view line);
  void take_quoted(std::string_view& line);

  char separator_;
  bool open_ = false;
  std::string text_;
  std::vector<std::size_t> ends_;
};

/// Empty, or one of the ways to say that there is no value: NaN, NA, #N/A, null, -.
bool is_missing(std::string_view cell);

/// Writes text as one cell. Text that a spreadsheet would run as a formula gets a `'` in front.
void append_text_cell(std::string& out, std::string_view text);

/// The text of a cell, without the `'` that `append_text_cell` may have added.
std::string_view unguarded(std::string_view cell);

}  // namespace tactus::text
