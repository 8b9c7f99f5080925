#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include <tactus/time.hpp>

namespace tactus::gnss {

/// Finds NMEA sentences in a stream of bytes, however it is cut and whatever lies between them.
class SentenceScanner {
public:
  static constexpr std::size_t longest = 1024;

  /// Gets what lies between `$` and `*`, and the time of the bytes in which it began.
  using Found = std::function<void(std::string_view body, Time began)>;

  SentenceScanner(bool require_checksum, Found found)
      : require_checksum_(require_checksum), found_(std::move(found)) {}

  void feed(std::string_view bytes, Time time);
  /// At the end of the stream.
  void finish() { end_line(); }
  bool in_sentence() const { return inside_; }

  /// Sentences that were cut short, or had a wrong checksum or none. Binary data does not count.
  std::uint64_t bad() const { return bad_; }

private:
  void take(char byte);
  void end_line();
  void give_up();

  bool require_checksum_;
  Found found_;
  bool inside_ = false;
  std::string text_;
  Time began_{};
  std::uint64_t bad_ = 0;
};

}  // namespace tactus::gnss
