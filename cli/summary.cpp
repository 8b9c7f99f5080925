#include "cli/summary.hpp"

#include <fmt/format.h>

#include <tactus/text/time.hpp>

#include "cli/console.hpp"

namespace tactus::cli {
namespace {

using engine::ComponentStatus;
using engine::Ledger;
using engine::NodeState;
using engine::Status;
using engine::WireStatus;
using Lines = std::vector<std::string>;

std::string grouped(std::uint64_t count) {
  std::string digits = std::to_string(count);
  for (std::size_t end = digits.size(); end > 3; end -= 3) digits.insert(end - 3, ",");
  return digits;
}

std::string causes_of(const Ledger& ledger) {
  Lines causes;
  for (std::size_t i = 0; i < engine::drop_cause_count; ++i) {
    if (ledger.drops.at(i) != 0)
      causes.push_back(grouped(ledger.drops.at(i)) + ' ' + engine::drop_cause_names.at(i));
  }
  if (ledger.pending != 0) causes.push_back(grouped(ledger.pending) + " pending");
  return fmt::to_string(fmt::join(causes, ", "));
}

std::string ledger_line(const WireStatus& wire) {
  const std::string causes = causes_of(wire.ledger);
  return fmt::format("{} -> {}: {} of {} delivered{}{}", wire.from, wire.to,
                     grouped(wire.ledger.delivered), grouped(wire.ledger.produced),
                     causes.empty() ? "" : "; ", causes);
}

struct Totals {
  std::uint64_t delivered = 0;
  std::uint64_t lost = 0;
  std::uint64_t by_design = 0;
  std::uint64_t pending = 0;
};

Totals totals_of(const Status& status) {
  Totals totals;
  for (const WireStatus& wire : status.wires) {
    totals.delivered += wire.ledger.delivered;
    totals.lost += wire.lost();
    totals.by_design += wire.ledger.total_dropped() - wire.lost();
    totals.pending += wire.ledger.pending;
  }
  return totals;
}

void add_remarks(const ComponentStatus& component, bool run_failed, Lines& lines) {
  if (component.deadline_misses != 0) {
    lines.push_back(fmt::format("{} missed its deadline of {} in {} of {}", component.name,
                                text::format_duration(*component.deadline),
                                grouped(component.deadline_misses),
                                counted(component.calls, "call")));
  }
  for (const engine::CounterStatus& counter : component.counters) {
    if (counter.loss && counter.value != 0) {
      lines.push_back(fmt::format("{} left data out: {} {}", component.name, counter.name,
                                  grouped(counter.value)));
    }
  }
  if (component.restarts != 0) {
    lines.push_back(
        fmt::format("{} was restarted {}", component.name, counted(component.restarts, "time")));
  }
  const bool broke = component.state == NodeState::stuck ||
                     (component.errors != 0 && component.state != NodeState::finished);
  const bool starved = !run_failed && component.state == NodeState::finished &&
                       component.has_inputs && component.calls == 0;
  if (broke || starved) lines.push_back(component.name + ' ' + component.why);
}

std::string host_line(const engine::HostStatus& host) {
  std::string line = fmt::format("host {}: {}", host.name, host.state);
  if (host.clock_exchanges != 0) {
    line += fmt::format(", clock within {} of the master's, drift {:.1f} ppm",
                        text::format_duration(host.clock_bound), 1e6 * host.clock_drift);
  }
  if (host.restarts != 0) line += ", restarted " + counted(host.restarts, "time");
  if (host.bad_messages != 0) line += ", " + counted(host.bad_messages, "bad message") + " dropped";
  return line;
}

void add_network_remarks(const Status& status, Lines& lines) {
  for (const engine::HostStatus& host : status.hosts) {
    if (host.clock_exchanges + host.bad_messages != 0) lines.push_back(host_line(host));
  }
  if (status.bad_messages != 0) {
    lines.push_back(counted(status.bad_messages, "bad control message") + " dropped");
  }
}

}  // namespace

void tell_message(const engine::Message& message) {
  constexpr std::array labels{"", "warning: ", "error: "};
  tell(fmt::format("{}{}{}{}", labels.at(static_cast<std::size_t>(message.severity)),
                   message.subject, message.subject.empty() ? "" : ": ", message.text));
}

std::string counted(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", grouped(count), noun, count == 1 ? "" : "s");
}

std::string summary_text(const Status& status, Duration real_time, bool interrupted) {
  const bool failed = !status.failures.empty();
  std::string head = fmt::format("{}: {} after {}", status.name,
                                 failed        ? "failed"
                                 : interrupted ? "stopped"
                                               : "finished",
                                 text::format_duration(status.elapsed));
  if (status.offline) head += fmt::format(" (offline, in {})", text::format_duration(real_time));

  const Totals totals = totals_of(status);
  std::string samples = fmt::format(
      "{} delivered over {}, {} lost", counted(totals.delivered, "sample"),
      counted(status.wires.size(), "wire"), totals.lost == 0 ? "none" : grouped(totals.lost));
  if (totals.by_design != 0)
    samples += fmt::format(", {} skipped or subsampled", grouped(totals.by_design));
  if (totals.pending != 0) samples += fmt::format(", {} unread", grouped(totals.pending));

  Lines lines{head, samples};
  for (const WireStatus& wire : status.wires) {
    if (wire.lost() + wire.ledger.pending != 0) lines.push_back(ledger_line(wire));
  }
  for (const ComponentStatus& component : status.components) add_remarks(component, failed, lines);
  add_network_remarks(status, lines);
  constexpr std::size_t most_lines = 30;
  if (const std::size_t count = lines.size(); count > most_lines + 1) {
    lines.resize(most_lines);
    lines.push_back(
        fmt::format("and {} more remarks; --report has all the figures", count - most_lines));
  }
  return fmt::to_string(fmt::join(lines, "\n  "));
}

std::string progress_text(const Status& status, Duration real_time) {
  const Totals totals = totals_of(status);
  const auto whole_seconds = [](Duration span) {
    return text::format_duration(std::chrono::floor<std::chrono::seconds>(span));
  };
  std::string line =
      fmt::format("{}, {}", whole_seconds(status.elapsed), counted(totals.delivered, "sample"));
  if (totals.lost != 0) line += fmt::format(", {} lost", grouped(totals.lost));
  if (status.progress > 0.005) {
    const Duration left = from_seconds(to_seconds(real_time) * (1 / *status.progress - 1));
    line =
        fmt::format("{:3.0f} %  {}, {} to go", 100 * *status.progress, line, whole_seconds(left));
  }
  return line;
}

std::string status_text(const Status& status) {
  Lines lines{fmt::format("{}: {}at {}", status.name, status.paused ? "paused " : "",
                          text::format_duration(status.position))};
  for (const std::string& failure : status.failures) lines.push_back("failed: " + failure);
  if (!status.recording.empty()) lines.push_back("recording to " + status.recording);
  add_network_remarks(status, lines);
  for (const ComponentStatus& component : status.components) {
    lines.push_back(
        fmt::format("{} ({}) {}", component.name, counted(component.calls, "call"), component.why));
  }
  for (const WireStatus& wire : status.wires) lines.push_back(ledger_line(wire));
  return fmt::to_string(fmt::join(lines, "\n  "));
}

}  // namespace tactus::cli
