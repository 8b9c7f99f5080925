#include "engine/diagram/flat.hpp"

namespace tactus::engine {

const char* name_of(Reader reader) {
  switch (reader) {
    case Reader::fifo: return "fifo";
    case Reader::last_or_next: return "last_or_next";
    case Reader::wait_for_next: return "wait_for_next";
    case Reader::sampling: return "sampling";
    case Reader::never_skipping: return "never_skipping";
  }
  return "";
}

const char* name_of(OnError on_error) {
  switch (on_error) {
    case OnError::stop: return "stop";
    case OnError::restart: return "restart";
    case OnError::disable: return "disable";
  }
  return "";
}

const char* name_of(Compression compression) {
  switch (compression) {
    case Compression::none: return "none";
    case Compression::lz4: return "lz4";
    case Compression::zstd: return "zstd";
  }
  return "";
}

}  // namespace tactus::engine
