#include "sending.hpp"

#include <thread>

#include <fmt/core.h>

namespace tactus::net {

using namespace std::chrono_literals;

void Sending::await_listener() {
  told_ = {};
  const auto limit = std::chrono::steady_clock::now() + *wait;
  while (listeners().now == 0 && std::chrono::steady_clock::now() < limit)
    std::this_thread::sleep_for(5ms);
}

Matches Sending::look_for_listeners() {
  const Matches matches = listeners();
  if (matches.now != told_.now) inform(fmt::format("listeners: {}", matches.now));
  if (matches.refused != told_.refused)
    warn("a subscriber asks for more than this 'qos' offers, and gets nothing; set it to theirs");
  return told_ = matches;
}

ros::SampleView Sending::sample() const {
  return {in.timestamp(), in.data(), in.element_data(), in.element_count()};
}

bool Sending::send(const RawWriter& writer, RawParts parts) {
  congested_ = !writer.write(parts, congested_ ? 0s : 2s);
  return !congested_;
}

void Sending::give_up(const std::string& cause) {
  ++unsent;
  if (std::exchange(cause_, cause) != cause) warn("a sample was not sent: " + cause);
}

void Sending::flush(const RawWriter& writer) {
  if (!writer.flush(congested_ ? 0s : 1500ms))
    warn("the other side has not confirmed the last samples, and may lack them");
}

}  // namespace tactus::net
