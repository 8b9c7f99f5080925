#include "payload_reader.hpp"

#include <fmt/core.h>

namespace tactus::ros {
namespace {

constexpr std::size_t cdr_prefix_bytes = 4;

constexpr bool is_surrogate(std::uint32_t code) { return code >= 0xD800 && code < 0xE000; }

void append_utf8(std::string& out, std::uint32_t code) {
  if (is_surrogate(code) || code > 0x10FFFF) code = 0xFFFD;
  const int tail = int{code >= 0x80} + int{code >= 0x800} + int{code >= 0x10000};
  constexpr std::array<std::uint32_t, 4> lead{0x00, 0xC0, 0xE0, 0xF0};
  out += static_cast<char>(lead.at(tail) | code >> (6 * tail));
  for (int i = tail - 1; i >= 0; --i) out += static_cast<char>(0x80 | (code >> (6 * i) & 0x3F));
}

}  // namespace

PayloadReader::PayloadReader(mcap::Bytes payload, Dialect dialect)
    : body_(payload), is_cdr_(dialect == Dialect::ros2) {
  if (!is_cdr_) return;
  if (payload.size() < cdr_prefix_bytes) {
    throw Error(fmt::format("the message has {} bytes, too few for CDR", payload.size()));
  }
  const auto kind = load_number<std::uint16_t>(payload.data(), true);
  if (kind > 1) {
    throw Error(fmt::format("byte 0: encapsulation {:#06x} is not plain CDR", kind));
  }
  big_endian_ = kind == 0;
  body_ = payload.subspan(cdr_prefix_bytes);
}

std::uint32_t PayloadReader::length(std::uint64_t least_item_bytes, std::uint32_t bound) {
  const auto count = number<std::uint32_t>();
  if (bound != 0 && count > bound) {
    refuse(fmt::format("a length of {} exceeds its bound of {}", count, bound));
  }
  if (least_item_bytes != 0 && count > remaining() / least_item_bytes) {
    refuse(fmt::format("a length of {} does not fit the {} bytes left", count, remaining()));
  }
  return count;
}

std::uint32_t PayloadReader::item_count(const Schema& schema, const Member& member) {
  if (member.shape != Member::Shape::sequence) return std::max(member.count, 1U);
  return length(schema.least_item_bytes(member), member.count);
}

std::string_view PayloadReader::string() {
  const mcap::Bytes run = bytes();
  std::string_view value{reinterpret_cast<const char*>(run.data()), run.size()};
  if (is_cdr_ && value.ends_with('\0')) value.remove_suffix(1);
  return value;
}

std::string_view PayloadReader::string(const Member& member, std::string& buffer) {
  if (member.item == Member::Item::string) return string();
  // ROS 2's default middleware spends four bytes on each UTF-16 unit, and writes no terminator.
  buffer.clear();
  std::uint32_t high = 0;
  for (std::uint32_t left = length(sizeof(std::uint32_t)); left > 0; --left) {
    auto code = number<std::uint32_t>();
    if (high != 0 && is_surrogate(code) && code >= 0xDC00) {
      code = 0x10000 + ((high - 0xD800) << 10) + (code - 0xDC00);
    } else if (high != 0) {
      append_utf8(buffer, high);
    }
    high = is_surrogate(code) && code < 0xDC00 && left > 1 ? code : 0;
    if (high == 0) append_utf8(buffer, code);
  }
  return buffer;
}

Time PayloadReader::time() {
  const auto word = number<std::uint32_t>();
  const std::int64_t seconds = is_cdr_ ? std::int64_t{static_cast<std::int32_t>(word)} : word;
  return std::chrono::seconds{seconds} + Time{number<std::uint32_t>()};
}

Time PayloadReader::header(Time fallback) {
  if (!is_cdr_) number<std::uint32_t>();  // seq
  const Time stamp = time();
  string();  // frame_id
  return stamp == Time::zero() ? fallback : stamp;
}

void PayloadReader::refuse(const std::string& cause) const {
  throw Error(fmt::format("byte {}: {}", position_ + (is_cdr_ ? cdr_prefix_bytes : 0), cause));
}

void PayloadReader::refuse_short(std::size_t needed) const {
  refuse(fmt::format("the message ends early: {} bytes are needed, {} left", needed, remaining()));
}

}  // namespace tactus::ros
