#pragma once

#include <deque>
#include <mutex>

#include <tactus/run_view.hpp>

namespace tactus::engine {

/// All that it takes to tell how a run came about: its diagram, and what was changed when.
/// Safe from any thread. Entries stay where they are, since components hold on to their texts.
class Journal {
public:
  explicit Journal(std::vector<RunView::File> files) : files_(std::move(files)) {}

  void add(Time time, std::string command) {
    const std::lock_guard lock{mutex_};
    entries_.push_back({time, std::move(command)});
  }

  /// Null past the last.
  const RunView::Entry* entry(std::size_t index) const {
    const std::lock_guard lock{mutex_};
    return index < entries_.size() ? &entries_[index] : nullptr;
  }
  const RunView::File* file(std::size_t index) const {
    return index < files_.size() ? &files_[index] : nullptr;
  }

private:
  std::vector<RunView::File> files_;
  mutable std::mutex mutex_;
  std::deque<RunView::Entry> entries_;
};

}  // namespace tactus::engine
