#include "studio/window/output_tee.hpp"

#include <QTimer>

#include <fcntl.h>
#include <poll.h>

namespace tactus::studio {

OutputTee::OutputTee(std::function<void(const std::string&)> show)
    : show_(std::move(show)), original_(fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0)) {
  std::array<int, 2> ends{};
  if (!original_ || pipe2(ends.data(), O_CLOEXEC) != 0) return;
  pipe_ = device::Descriptor{ends[0]};
  dup2(device::Descriptor{ends[1]}.get(), STDOUT_FILENO);
  thread_ = std::jthread{[this](const std::stop_token& stop) { pass_on(stop); }};
}

OutputTee::~OutputTee() {
  if (!pipe_) return;
  std::fflush(stdout);
  dup2(original_.get(), STDOUT_FILENO);
}

/// Ends when all is passed on and the pipe has closed, or is only held open by a stuck component.
void OutputTee::pass_on(const std::stop_token& stop) {
  constexpr std::size_t longest_line = 2000;
  std::array<char, 16384> block{};
  std::string line;
  for (pollfd readable{pipe_.get(), POLLIN, 0};
       poll(&readable, 1, 1000) != 0 || !stop.stop_requested();) {
    if (readable.revents == 0) continue;
    const ssize_t count = read(pipe_.get(), block.data(), block.size());
    if (count <= 0) return;
    std::string_view bytes{block.data(), static_cast<std::size_t>(count)};
    for (const char byte : bytes) {
      if (byte == '\n') note(std::exchange(line, {}));
      if (byte != '\n' && line.size() < longest_line) line += byte;
    }
    for (ssize_t written = 0;
         !bytes.empty() && (written = write(original_.get(), bytes.data(), bytes.size())) > 0;)
      bytes.remove_prefix(written);
  }
}

void OutputTee::note(std::string line) {
  constexpr std::size_t most_at_once = 20;
  const std::lock_guard lock{mutex_};
  lines_.push_back(std::move(line));
  if (lines_.size() > most_at_once) lines_.pop_front();
  if (lines_.size() != 1) return;
  QMetaObject::invokeMethod(
      this,
      [this] {
        QTimer::singleShot(100, this, [this] {
          std::unique_lock taking{mutex_};
          const std::deque<std::string> lines = std::exchange(lines_, {});
          taking.unlock();
          for (const std::string& each : lines) show_(each);
        });
      },
      Qt::QueuedConnection);
}

}  // namespace tactus::studio
