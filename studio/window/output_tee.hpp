#pragma once

#include <QObject>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>

#include <tactus/device/descriptor.hpp>

namespace tactus::studio {

/// Shows what components write to standard output, which goes on to where it went before.
/// Of a flood it shows the newest lines, so that no writer waits for the window.
class OutputTee : public QObject {
public:
  /// `show` is called on the GUI thread.
  explicit OutputTee(std::function<void(const std::string& line)> show);
  ~OutputTee() override;

private:
  void pass_on(const std::stop_token& stop);
  void note(std::string line);

  std::function<void(const std::string&)> show_;
  device::Descriptor original_;
  device::Descriptor pipe_;
  std::mutex mutex_;
  std::deque<std::string> lines_;
  std::jthread thread_;
};

}  // namespace tactus::studio
