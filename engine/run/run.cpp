#include "engine/run/run.hpp"

#include "engine/run/supervisor.hpp"

namespace tactus::engine {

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
void Run::set_loop(bool loop) { supervisor_->set_loop(loop); }
void Run::attach(const TapRequest& request) { supervisor_->attach(request); }

std::optional<SampleCopy> Run::latest(std::size_t wire, std::size_t most_elements) const {
  const Stream& stream = supervisor_->graph().wires().at(wire)->from;
  Slot* slot = stream.buffer.pin_newest();
  if (slot == nullptr) return std::nullopt;
  const auto bytes = [](const void* first, std::size_t size) {
    return std::vector(static_cast<const std::byte*>(first),
                       static_cast<const std::byte*>(first) + size);
  };
  const std::size_t count = std::min<std::size_t>(slot->element_count, most_elements);
  SampleCopy copy{stream.type,
                  Time{slot->timestamp},
                  Time{slot->issued},
                  slot->sequence,
                  bytes(slot->data, stream.type->size()),
                  bytes(slot->elements, count * stream.type->element_size()),
                  slot->element_count};
  slot->unpin();
  return copy;
}

void Run::wait() { supervisor_->wait(); }
bool Run::ended() const { return supervisor_->ended(); }
bool Run::has_stuck_thread() const { return supervisor_->has_stuck_thread(); }
Status Run::status() const { return supervisor_->status(); }

}  // namespace tactus::engine
