#include <fstream>

#include <tactus/text/decode.hpp>
#include <tactus/text/error.hpp>

#include "engine/diagram/document_state.hpp"
#include "engine/diagram/limits.hpp"
#include "engine/diagram/replace_file.hpp"

namespace tactus::engine {
namespace {

constexpr std::string_view byte_order_mark = "\uFEFF";

std::string replaced(std::string_view text, std::string_view part, std::string_view by) {
  std::string result;
  for (std::size_t at = 0; (at = text.find(part)) != std::string_view::npos;) {
    result.append(text.substr(0, at)).append(by);
    text.remove_prefix(at + part.size());
  }
  return result.append(text);
}

/// Whether the first line ends in CRLF, in any encoding.
bool uses_crlf(std::string_view bytes) { return bytes.find('\r') < bytes.find('\n'); }

/// Nothing for a pipe, which can be read only once.
std::string bytes_of(const std::filesystem::path& file) {
  std::error_code error;
  const std::size_t size = file_size(file, error);
  std::string bytes(error ? 0 : std::min(size, limits::file_bytes), '\0');
  if (!bytes.empty()) std::ifstream{file, std::ios::binary}.read(bytes.data(), std::ssize(bytes));
  return bytes;
}

/// Western text has its accents one or two at a time. Other code pages have long runs of them, and
/// damaged UTF-8 has pairs that start with one of two bytes.
bool looks_western(std::string_view line) {
  std::size_t run = 0;
  for (std::size_t i = 0; i < line.size(); ++i) {
    run = static_cast<unsigned char>(line[i]) >= 0x80 ? run + 1 : 0;
    const bool is_pair = run == 2 && (line[i - 1] & 0xFE) == 0xC2 && (line[i] & 0xC0) == 0x80;
    if (run > 2 || is_pair) return false;
  }
  return true;
}

/// A line that is not UTF-8 is read as Windows-1252, which is a guess.
void warn_of_code_page(std::string_view bytes, const yaml::Source& source, Diagnostics& faults) {
  if (bytes.find('\0') != std::string_view::npos) return;  // UTF-16 or UTF-32.
  if (bytes.starts_with(byte_order_mark)) bytes.remove_prefix(byte_order_mark.size());
  for (std::size_t begin = 0; !bytes.empty() && begin < source.text().size();) {
    const std::string_view raw = bytes.substr(0, bytes.find('\n'));
    const std::string_view line = source.text({begin, source.line_end(begin)});
    if (!raw.starts_with(line) && !looks_western(raw)) {
      return faults.warning(source.locate(begin),
                            "this line is not UTF-8 and was read as Windows-1252, which looks "
                            "wrong; save the file as UTF-8");
    }
    bytes.remove_prefix(std::min(raw.size() + 1, bytes.size()));
    begin += line.size() + 1;
  }
}

}  // namespace

Document Document::load(const std::filesystem::path& file, Diagnostics& faults) {
  try {
    Document document = parse(text::read_text_file(file, limits::file_bytes), file, faults);
    const std::string bytes = bytes_of(file);
    warn_of_code_page(bytes, document.state_->tree.source, faults);
    document.has_crlf_ = uses_crlf(bytes);
    document.has_byte_order_mark_ = bytes.starts_with(byte_order_mark);
    return document;
  } catch (const text::Error& error) {
    std::string_view cause = error.what();
    if (const std::string name = file.string() + ": "; cause.starts_with(name)) {
      cause.remove_prefix(name.size());
    }
    Diagnostics unreadable;
    unreadable.error({file.string()}, std::string{cause});
    faults.add(unreadable);

    Document document;
    document.file_ = file;
    document.was_read_ = false;
    yaml::Tree nothing{.source = {file.string(), ""}, .complete = false};
    document.state_ = std::make_shared<State>(std::move(nothing), std::move(unreadable), file);
    return document;
  }
}

Document Document::parse(std::string text, std::filesystem::path file, Diagnostics& faults) {
  Document document;
  document.file_ = std::move(file);
  document.has_crlf_ = uses_crlf(text);
  document.has_byte_order_mark_ = text.starts_with(byte_order_mark);
  if (document.has_byte_order_mark_) text.erase(0, byte_order_mark.size());
  text = replaced(replaced(text, "\r\n", "\n"), "\r", "\n");

  Diagnostics yaml_faults;
  yaml::Tree tree = yaml::parse({document.file_.string(), std::move(text)}, yaml_faults);
  document.state_ =
      std::make_shared<State>(std::move(tree), std::move(yaml_faults), document.file_);
  faults.add(document.faults());
  return document;
}

Document Document::create(std::filesystem::path file) {
  Diagnostics none;
  return parse("tactus: 1\n", std::move(file), none);
}

void Document::save(const std::filesystem::path& file) {
  if (!was_read_)
    throw EditError(file_.string() + " could not be read, so there is nothing to save");
  replace_file(file, text());
  if (Diagnostics known; file != file_) *this = parse(text(), file, known);
}

std::string Document::text() const {
  const std::string& lines = state_->tree.source.text();
  return std::string{has_byte_order_mark_ ? byte_order_mark : ""} +
         (has_crlf_ ? replaced(lines, "\n", "\r\n") : lines);
}

const Written& Document::written() const { return state_->written; }

const Diagnostics& Document::faults() const { return state_->faults; }

}  // namespace tactus::engine
