#pragma once

#include <QTemporaryDir>
#include <mutex>

#include "engine/remote/attached_run.hpp"

namespace tactus::studio {

/// Takes messages from a run's threads, for the GUI thread.
class Inbox {
public:
  void add(const engine::Message& message) {
    const std::lock_guard lock{mutex_};
    messages_.push_back(message);
  }
  std::vector<engine::Message> take() {
    const std::lock_guard lock{mutex_};
    return std::exchange(messages_, {});
  }

private:
  std::mutex mutex_;
  std::vector<engine::Message> messages_;
};

/// Which headless run to attach to, as `tactus ctl` takes it.
struct RunAddress {
  std::string run{};
  std::string peer{};
  std::string interface{};
  std::string keys{};
  std::optional<int> domain{};

  bool is_remote() const { return !peer.empty() || !interface.empty() || !keys.empty() || domain; }
};

struct Connection {
  /// Throws `std::runtime_error` if the run cannot be reached.
  explicit Connection(const RunAddress& address);

  std::shared_ptr<Inbox> inbox = std::make_shared<Inbox>();
  std::unique_ptr<engine::AttachedRun> run;
  /// The diagram's own file, if this machine has it as it runs; or else one in `copies`.
  std::filesystem::path diagram;
  std::unique_ptr<QTemporaryDir> copies;
};

}  // namespace tactus::studio
