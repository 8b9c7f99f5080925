// ZeroMQ between threads, as its guide has it: PAIR sockets on inproc.

#include <zmq.h>

#include "queues.hpp"

namespace {

class Pair {
public:
  explicit Pair(std::size_t size) {
    static void* const context = zmq_ctx_new();
    static int made = 0;
    const std::string address = "inproc://" + std::to_string(++made);
    const int half = static_cast<int>(size / 2);  // The marks of the two ends add up.
    sender_ = zmq_socket(context, ZMQ_PAIR);
    receiver_ = zmq_socket(context, ZMQ_PAIR);
    zmq_setsockopt(sender_, ZMQ_SNDHWM, &half, sizeof half);
    zmq_setsockopt(receiver_, ZMQ_RCVHWM, &half, sizeof half);
    check(zmq_bind(receiver_, address.c_str()));
    check(zmq_connect(sender_, address.c_str()));
  }

  void push(const bench::Message& message) {
    check(zmq_send(sender_, &message, sizeof message, 0));
  }
  bench::Message pop() {
    bench::Message message;
    check(zmq_recv(receiver_, &message, sizeof message, 0));
    return message;
  }

private:
  static void check(int result) {
    if (result >= 0) return;
    std::fprintf(stderr, "%s\n", zmq_strerror(zmq_errno()));
    std::_Exit(1);
  }

  void* sender_;
  void* receiver_;
};

}  // namespace

int main(int count, char** words) {
  bench::run_on_queues<Pair>(bench::Job{{words, words + count}});
}
