// The least that sleeping threads can do: a ring, and a futex call only if the other side sleeps.

#include <atomic>

#include <linux/futex.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "queues.hpp"

namespace {

/// A count that one thread raises and another may sleep on. Each stores and then loads what the
/// other stores, so all is sequentially consistent.
struct alignas(64) Count {
  void raise() {
    ++value;
    if (awaited) syscall(SYS_futex, &value, FUTEX_WAKE_PRIVATE, 1);
  }
  void wait_while(std::uint32_t old) {
    while (value == old) {
      awaited = true;
      syscall(SYS_futex, &value, FUTEX_WAIT_PRIVATE, old, nullptr);
      awaited = false;
    }
  }

  std::atomic<std::uint32_t> value{0};
  std::atomic<bool> awaited{false};
};

class Ring {
public:
  explicit Ring(std::size_t size) : cells_(size) {}

  void push(const bench::Message& message) {
    popped_.wait_while(pushed_.value - static_cast<std::uint32_t>(cells_.size()));
    cells_[pushed_.value % cells_.size()] = message;
    pushed_.raise();
  }
  bench::Message pop() {
    pushed_.wait_while(popped_.value);
    const bench::Message message = cells_[popped_.value % cells_.size()];
    popped_.raise();
    return message;
  }

private:
  std::vector<bench::Message> cells_;
  Count pushed_;
  Count popped_;
};

}  // namespace

int main(int count, char** words) {
  bench::run_on_queues<Ring>(bench::Job{{words, words + count}});
}
