#include "engine/run/run.hpp"

#include <tactus/text/decode.hpp>

#include "engine/run/supervisor.hpp"

namespace tactus::engine {

std::vector<RunView::File> read_diagram_files(const Plan& plan,
                                              const std::optional<std::string>& first) {
  constexpr std::size_t most_bytes = std::size_t{64} << 20;
  std::vector<RunView::File> files;
  for (const std::filesystem::path& path : plan.diagram_files) {
    std::error_code absent;  // A diagram may have come from a pipe, or from no file at all.
    if (files.empty() && first) {
      files.push_back({path, *first});
    } else if (std::filesystem::is_regular_file(path, absent)) {
      files.push_back({path, text::read_text_file(path, most_bytes)});
    }
  }
  return files;
}

Run::Run(Plan plan, RunOptions options)
    : supervisor_(std::make_unique<Supervisor>(std::move(plan), std::move(options))) {}

Run::~Run() {
  stop();
  wait();
  // A thread that may come back at any time must find all that it refers to.
  if (supervisor_->has_stuck_thread()) std::ignore = supervisor_.release();
}

const Plan& Run::plan() const { return supervisor_->graph().plan(); }
void Run::send(const Command& command) { supervisor_->send(command); }
void Run::stop() { supervisor_->stop(); }
void Run::record(const std::string& file) { supervisor_->record(file); }
void Run::set_loop(bool loop) { supervisor_->set_loop(loop); }
void Run::attach(const TapRequest& request) { supervisor_->attach(request); }

std::optional<SampleCopy> Run::latest(std::size_t wire, std::size_t most_elements) const {
  const Stream& stream = supervisor_->graph().wires().at(wire)->from;
  Slot* slot = stream.buffer.pin_newest();
  if (slot == nullptr) return std::nullopt;
  SampleCopy copy = SampleCopy::of(*slot, stream.type, most_elements);
  slot->unpin();
  return copy;
}

void Run::wait() { supervisor_->wait(); }
bool Run::ended() const { return supervisor_->ended(); }
bool Run::has_stuck_thread() const { return supervisor_->has_stuck_thread(); }
Status Run::status() const { return supervisor_->status(); }

}  // namespace tactus::engine
