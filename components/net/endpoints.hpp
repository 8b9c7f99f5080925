#pragma once

#include <functional>

#include <tactus/time.hpp>

#include "raw_type.hpp"

// Writers and readers of raw messages. Constructors throw `Error`.
namespace tactus::net {

using SharedDomain = std::shared_ptr<const dds::Domain>;

/// The most that one message may hold, before compression or after.
inline constexpr std::size_t largest_message = std::size_t{1} << 30;

struct Topic {
  std::string name;
  std::string type_name;
  bool reliable = true;
  bool durable = false;  ///< A reader that comes late gets what the writer still keeps.
  int depth = 0;         ///< How many messages are kept; 0 for all that are not acknowledged.
};

/// The other ends that a writer or reader is matched with.
struct Matches {
  std::uint32_t now = 0;
  std::uint32_t ever = 0;
  std::uint32_t refused = 0;  ///< For a quality of service that does not fit.
};

class RawWriter {
public:
  /// Readers can look up the `note`.
  RawWriter(SharedDomain domain, const Topic& topic, const std::string& note = {});

  /// False if readers are so far behind that there was no room within `patience`.
  bool write(RawParts parts, Duration patience) const;
  /// False if some reliable reader has not acknowledged all within `patience`.
  bool flush(Duration patience) const;
  Matches readers() const;

private:
  SharedDomain domain_;
  dds::Entity topic_;
  dds::Entity writer_;
};

class RawReader {
public:
  /// They come on threads that the whole domain shares, so they must not wait or throw. None is
  /// under way once the reader has been destroyed.
  struct Handlers {
    std::function<void(RawMessage)> message;
    std::function<void()> writers_changed;
  };

  RawReader(SharedDomain domain, const Topic& topic, Handlers handlers);
  RawReader(const RawReader&) = delete;
  RawReader& operator=(const RawReader&) = delete;
  ~RawReader() = default;

  Matches writers() const;
  /// Empty if the writer has none, is gone, or is not one of this reader's.
  std::string note_of(std::uint64_t writer) const;

private:
  Handlers handlers_;
  SharedDomain domain_;
  dds::Entity topic_;
  dds::Entity reader_;
};

}  // namespace tactus::net
