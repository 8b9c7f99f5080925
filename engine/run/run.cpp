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
void Run::wait() { supervisor_->wait(); }
bool Run::ended() const { return supervisor_->ended(); }
bool Run::has_stuck_thread() const { return supervisor_->has_stuck_thread(); }
Status Run::status() const { return supervisor_->status(); }

}  // namespace tactus::engine
