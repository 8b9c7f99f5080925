// `tactus agent`. Each run gets a new process, so that it starts clean, loads plugins as they are
// now, and can crash. The agent itself only starts those processes, and has no threads.

#include <csignal>
#include <cstring>

#include <fmt/core.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/wait.h>

#include <tactus/device/descriptor.hpp>
#include <tactus/text/units.hpp>

#include "cli/console.hpp"
#include "cli/options.hpp"
#include "cli/signals.hpp"
#include "cli/site.hpp"
#include "cli/summary.hpp"

namespace tactus::cli {
namespace {

using namespace std::chrono_literals;

engine::Skew parse_skew(std::string_view value) {
  const std::size_t comma = value.find(',');
  const double ppm = comma == value.npos ? 0 : text::parse_quantity(value.substr(comma + 1), "ppm");
  const Duration offset = text::parse_duration(value.substr(0, comma));
  if (!(std::abs(ppm) <= 400) || std::chrono::abs(offset) > 24h * 365 * 50) {
    throw Error("write it as OFFSET,PPM, within 50 years and 400 ppm");
  }
  return {offset, ppm * 1e-6};
}

class Agent {
public:
  explicit Agent(const AgentArguments& arguments)
      : site_(site_for(arguments.site)), spawned_(arguments.spawned) {
    site_.keys = keys_for(arguments.site);
    if (!arguments.skew.empty()) service_.skew = parse_option("--skew", arguments.skew, parse_skew);
    if (!spawned_)
      service_.on_message = tell_message;  // Else the master shows them on this terminal.
    service_.rest = [] {
      next_event(50ms, false);
      return !was_interrupted();
    };
    sigemptyset(&signals_);
    for (const int number : {SIGCHLD, SIGINT, SIGTERM}) sigaddset(&signals_, number);
    sigprocmask(SIG_BLOCK, &signals_, nullptr);
    events_ = device::Descriptor{signalfd(-1, &signals_, SFD_CLOEXEC)};
    void* shared =
        mmap(nullptr, sizeof(CrashNote), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (!events_ || shared == MAP_FAILED) fail();
    note_ = static_cast<CrashNote*>(shared);
  }

  ExitCode run() {
    if (!spawned_) {
      tell(fmt::format(
          "host '{}' waits for a master{}", site_.name,
          site_.network.is_loopback() ? ", on this machine only; see --interface and --peer" : ""));
    }
    while (!ending_) {
      *note_ = {};
      const int end = await(start_worker());
      service_.crash.reset();
      // It could not even listen, and has said why.
      if (WIFEXITED(end) && WEXITSTATUS(end) == bad_usage) return run_failed;
      if (WIFEXITED(end) && WEXITSTATUS(end) == done) {
        if (spawned_) break;
        continue;
      }
      service_.crash = {note_->data(), WIFSIGNALED(end)
                                           ? fmt::format("SIG{}", sigabbrev_np(WTERMSIG(end)))
                                           : fmt::format("exit code {}", WEXITSTATUS(end))};
      if (!spawned_)
        tell(fmt::format("error: the run's process ended with {}", service_.crash->signal));
      usleep(100'000);  // A fault that comes at once must not make this spin.
    }
    return done;
  }

private:
  [[noreturn]] static void fail() {
    throw std::system_error(errno, std::generic_category(), "cannot start a process");
  }

  pid_t start_worker() {
    const pid_t agent = getpid();
    const pid_t worker = fork();
    if (worker < 0) fail();
    if (worker != 0) return worker;
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != agent) _exit(done);
    try {
      catch_signals(note_);
      sigprocmask(SIG_UNBLOCK, &signals_, nullptr);
      engine::serve_one_run(site_, service_);
      flush_output();
      _exit(done);
    } catch (const std::exception& error) {
      tell_error(error.what());
      _exit(bad_usage);
    }
  }

  /// Passes on a signal to end, or the end of a master that has spawned this agent. A worker that
  /// is told twice, or takes too long, is killed.
  int await(pid_t worker) {
    constexpr int drain_ms = 30'000;
    int end = 0;
    while (waitpid(worker, &end, WNOHANG) == 0) {
      std::array<pollfd, 2> files{{{events_.get(), POLLIN, 0}, {STDIN_FILENO, POLLIN, 0}}};
      const bool late =
          poll(files.data(), spawned_ && !ending_ ? 2 : 1, ending_ ? drain_ms : -1) == 0;
      signalfd_siginfo event{};
      const bool told = files[0].revents != 0 && read(events_.get(), &event, sizeof event) > 0 &&
                        event.ssi_signo != SIGCHLD;
      if (told || late || files[1].revents != 0)
        kill(worker, std::exchange(ending_, true) ? SIGKILL : SIGTERM);
    }
    return end;
  }

  engine::Site site_;
  engine::Service service_;
  bool spawned_;
  bool ending_ = false;
  sigset_t signals_{};
  device::Descriptor events_;
  CrashNote* note_ = nullptr;
};

}  // namespace

ExitCode run_agent(const AgentArguments& arguments) { return Agent{arguments}.run(); }

}  // namespace tactus::cli
