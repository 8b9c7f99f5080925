#pragma once

#include <memory>

#include "engine/diagram/written.hpp"

namespace tactus::engine {

/// One diagram file: its text, and what that says. A copy is cheap, and is a snapshot for undo.
class Document {
public:
  /// Neither throws. After a fault the document is as complete as can be.
  static Document load(const std::filesystem::path& file, Diagnostics& faults);
  static Document parse(std::string text, std::filesystem::path file, Diagnostics& faults);

  const std::filesystem::path& file() const { return file_; }
  /// In UTF-8, with the file's line ends.
  std::string text() const;
  /// Valid until the next edit.
  const Written& written() const;
  /// What `parse` would report for the text as it is now.
  const Diagnostics& faults() const;

private:
  struct State;

  Document() = default;

  std::filesystem::path file_;
  std::shared_ptr<const State> state_;
  bool has_crlf_ = false;
  bool has_byte_order_mark_ = false;
};

}  // namespace tactus::engine
