#pragma once

#include <functional>

#include <sys/types.h>

#include "support/scratch.hpp"

namespace test {

struct Outcome {
  int code = 0;  ///< The exit code, or 128 plus the signal that ended the program.
  std::string out;
  std::string err;
  long peak_kib = 0;  ///< Peak resident memory.
};

/// A child process, started with no shell. One that is still running at the end is killed.
class Program {
public:
  /// `environment` holds additions of the form NAME=VALUE.
  Program(std::vector<std::string> command, const std::filesystem::path& folder,
          std::vector<std::string> environment = {});
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;
  ~Program();

  pid_t id() const { return id_; }
  void signal(int number) const;
  /// What it has written so far.
  std::string out() const { return streams_.read("out"); }
  std::string err() const { return streams_.read("err"); }
  Outcome wait();

private:
  Scratch streams_;
  pid_t id_ = 0;
};

std::string tactus_program();

/// Runs the built `tactus` in `folder`, to its end.
Outcome run_tactus(std::vector<std::string> arguments, const std::filesystem::path& folder);

/// Polls until the condition holds. Throws after a minute, so that a hang becomes a failure.
void wait_until(const std::function<bool()>& condition);

}  // namespace test
