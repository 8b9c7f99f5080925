// The textbook's bounded queue: a mutex and two condition variables.

#include <condition_variable>
#include <mutex>

#include "queues.hpp"

namespace {

class Queue {
public:
  explicit Queue(std::size_t size) : cells_(size) {}

  void push(const bench::Message& message) {
    std::unique_lock lock{mutex_};
    room_.wait(lock, [this] { return pushed_ - popped_ < cells_.size(); });
    cells_[pushed_++ % cells_.size()] = message;
    lock.unlock();
    news_.notify_one();
  }
  bench::Message pop() {
    std::unique_lock lock{mutex_};
    news_.wait(lock, [this] { return pushed_ != popped_; });
    const bench::Message message = cells_[popped_++ % cells_.size()];
    lock.unlock();
    room_.notify_one();
    return message;
  }

private:
  std::mutex mutex_;
  std::condition_variable room_;
  std::condition_variable news_;
  std::vector<bench::Message> cells_;
  std::uint64_t pushed_ = 0;
  std::uint64_t popped_ = 0;
};

}  // namespace

int main(int count, char** words) {
  bench::run_on_queues<Queue>(bench::Job{{words, words + count}});
}
