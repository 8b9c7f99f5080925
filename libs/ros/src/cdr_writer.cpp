#include "cdr_writer.hpp"

#include <array>
#include <utility>

#include <tactus/error.hpp>

namespace tactus::ros {
namespace {

constexpr std::array<std::byte, 4> little_endian_prefix{std::byte{0}, std::byte{1}};

}  // namespace

CdrWriter::CdrWriter(std::vector<std::byte>& out) : out_(out) {
  out_.assign(little_endian_prefix.begin(), little_endian_prefix.end());
}

void CdrWriter::put(const void* from, std::size_t size, std::size_t alignment) {
  if (size == 0) return;
  while (((out_.size() - little_endian_prefix.size()) & (alignment - 1)) != 0) out_.emplace_back();
  const auto* first = static_cast<const std::byte*>(from);
  out_.insert(out_.end(), first, first + size);
}

void CdrWriter::length(std::size_t count) {
  if (!std::in_range<std::uint32_t>(count)) {
    throw Error("a run of " + std::to_string(count) + " items is too long for CDR");
  }
  number(static_cast<std::uint32_t>(count));
}

void CdrWriter::bytes(const void* from, std::size_t size) {
  length(size);
  put(from, size);
}

void CdrWriter::string(std::string_view value) {
  length(value.size() + 1);
  put(value.data(), value.size());
  out_.emplace_back();
}

void CdrWriter::header(Time stamp, std::string_view frame_id) {
  using std::chrono::seconds;
  if (stamp < seconds{INT32_MIN} || stamp >= seconds{std::int64_t{INT32_MAX} + 1}) stamp = {};
  const seconds whole = std::chrono::floor<seconds>(stamp);
  number(static_cast<std::int32_t>(whole.count()));
  number(static_cast<std::uint32_t>((stamp - whole).count()));
  string(frame_id);
}

}  // namespace tactus::ros
