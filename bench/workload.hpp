#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <ctime>
#include <vector>

// What every contender carries, Tactus among them: one source of messages, and one tally at the
// end.
namespace bench {

inline std::int64_t read_clock(clockid_t clock = CLOCK_MONOTONIC) {
  timespec time{};
  clock_gettime(clock, &time);
  return time.tv_sec * 1'000'000'000 + time.tv_nsec;
}

struct Message {
  std::uint64_t index = 0;
  std::int64_t sent = 0;    ///< On the monotonic clock; 0 where it is not needed.
  std::uint64_t total = 0;  ///< In the last message: how many there are.
  std::array<std::uint64_t, 5> filling{};
};
static_assert(sizeof(Message) == 64);

/// Makes messages for a set time, or a set number of them.
class Feed {
public:
  /// A `paced` feed stamps each message. One at full speed looks at the clock only now and then.
  Feed(double seconds, bool paced, std::uint64_t count = 0)
      : span_(static_cast<std::int64_t>(seconds * 1e9)), mask_(paced ? 0 : 255), count_(count) {}

  Message next() {
    Message message{.index = made_++};
    if ((message.index & mask_) == 0) {
      message.sent = read_clock();
      if (message.index == 0) begin_ = message.sent;
      if (count_ == 0 && message.sent - begin_ >= span_) count_ = made_;
    }
    if (done()) message.total = made_;
    return message;
  }
  bool done() const { return made_ == count_ && made_ != 0; }

private:
  std::int64_t span_;
  std::uint64_t mask_;
  std::uint64_t count_;
  std::uint64_t made_ = 0;
  std::int64_t begin_ = 0;
};

/// The value below which `fraction` of the nanoseconds lie, in microseconds.
inline double percentile_us(std::vector<std::int64_t> values, double fraction) {
  if (values.empty()) return 0;
  std::ranges::sort(values);
  const auto rank = static_cast<std::size_t>(fraction * static_cast<double>(values.size() - 1));
  return static_cast<double>(values[rank]) / 1e3;
}

/// Checks order and count, and with the last message prints its figures as a line of JSON.
class alignas(64) Tally {
public:
  explicit Tally(bool paced) : paced_(paced) {
    if (paced) latencies_.reserve(1 << 16);
  }

  void take(const Message& message) {
    if (paced_) latencies_.push_back(read_clock() - message.sent);
    if (message.index == 0) {
      begin_ = message.sent;
      cpu_at_begin_ = read_clock(CLOCK_PROCESS_CPUTIME_ID);
    }
    if (message.index != count_++) ++misplaced_;
    if (message.total != 0) total_ = message.total;
    if (done()) print();
  }
  bool done() const { return count_ == total_ && total_ != 0; }

private:
  void print() const {
    const double seconds = static_cast<double>(read_clock() - begin_) / 1e9;
    const auto cpu_ns = static_cast<double>(read_clock(CLOCK_PROCESS_CPUTIME_ID) - cpu_at_begin_);
    const auto count = static_cast<double>(count_);
    std::printf(R"({"rate": %f, "cpu_ns": %f, "p50": %f, "p99": %f, "misplaced": %lu, "begin": %f})"
                "\n",
                count / seconds / 1e6, cpu_ns / count, percentile_us(latencies_, 0.5),
                percentile_us(latencies_, 0.99), misplaced_, static_cast<double>(begin_) / 1e9);
    std::fflush(stdout);
  }

  bool paced_;
  std::uint64_t count_ = 0;
  std::uint64_t total_ = 0;
  std::uint64_t misplaced_ = 0;
  std::int64_t begin_ = 0;
  std::int64_t cpu_at_begin_ = 0;
  std::vector<std::int64_t> latencies_;
};

}  // namespace bench
