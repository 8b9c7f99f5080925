#include "engine/hosts/host.hpp"

#include <tactus/text/time.hpp>

namespace tactus::engine {

Host::Host(const Premises& premises, std::optional<Crash> crash)
    : premises_(premises), crash_(std::move(crash)) {
  premises_.on_message = [this, also = premises.on_message](const Message& message) {
    bulletin_.add(message);
    if (also) also(message);
  };
}

std::optional<Letter> Host::answer(const Letter& question) {
  const std::lock_guard lock{mutex_};
  if (leaving_) return std::nullopt;
  return answer_with(*this, question, [this](const Json& json) { return serve(json); });
}

Letter Host::serve(const Json& question) {
  const std::string master = question.at("master");
  Json answer{{"process", id_}, {"crash", crash_}};
  if (part_ && master != master_) {
    // A master that has been killed and started again should not have to wait.
    if (Steady::now() - heard_ > silence_at_stop) leave_for("another master has come in its place");
    answer["busy_with"] = part_->plan().name;
    return letter_of(answer);
  }
  // What was meant for the process before this one must not reach it.
  if (question.at("process") != id_ || (!part_ && !question.contains("assignment"))) {
    return letter_of(answer);
  }
  if (!part_) {
    auto assignment = question["assignment"].get<Assignment>();
    patience_ = assignment.patience;
    part_ = std::make_unique<Part>(std::move(assignment), premises_);
    server_ = std::make_unique<RunServer>(*part_, bulletin_);
    master_ = master;
  }
  heard_ = Steady::now();
  if (std::exchange(silence_reported_, false)) {
    premises_.on_message({Severity::info, "host '" + premises_.name + "'", "the master is back"});
  }
  const auto orders = question.at("orders").get<Orders>();
  started_ = orders.start_at.has_value();
  part_->follow(orders);
  std::string body;
  answer["readiness"] = part_->readiness();
  answer["watch"] = server_->watch(question.at("watch"), body);
  answer["bad_messages"] = bad_messages();
  if (question.at("release").get<bool>()) leave_for({});
  return letter_of(answer, std::move(body));
}

bool Host::patrol() {
  const std::lock_guard lock{mutex_};
  if (leaving_) return part_ && !part_->ended();
  const Duration silence = Steady::now() - heard_;
  if (!part_ || silence < silence_reported) return true;
  if (!std::exchange(silence_reported_, true)) {
    premises_.on_message({Severity::warning, "host '" + premises_.name + "'",
                          "hears nothing from the master; its clock holds over"});
  }
  if ((patience_ > Duration{} && silence > patience_) ||
      (!started_ && silence > 2 * silence_at_stop)) {
    leave_for("the master has been silent for " +
              text::format_duration(std::chrono::floor<std::chrono::seconds>(silence)));
  }
  return true;
}

void Host::leave() {
  const std::lock_guard lock{mutex_};
  leave_for({});
}

void Host::leave_for(const std::string& cause) {
  leaving_ = true;
  if (!cause.empty()) {
    premises_.on_message(
        {Severity::error, "host '" + premises_.name + "'", "ends its share: " + cause});
  }
  if (part_) part_->leave();
}

bool Host::has_stuck_thread() const {
  const std::lock_guard lock{mutex_};
  return part_ && part_->ended() && part_->has_stuck_thread();
}

}  // namespace tactus::engine
