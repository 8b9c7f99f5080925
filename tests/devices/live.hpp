#pragma once

#include <csignal>

#include <nlohmann/json.hpp>
#include <poll.h>

#include <tactus/device/descriptor.hpp>

#include "support/catch.hpp"
#include "support/data.hpp"
#include "support/program.hpp"

namespace test {

using tactus::device::Descriptor;

/// A live run of a diagram, given without its first line.
struct Live {
  Live(const Scratch& in_folder, const std::string& yaml, std::vector<std::string> options = {})
      : folder(in_folder),
        program(command(in_folder.write("d.yaml", "tactus: 1\n" + yaml), std::move(options)),
                in_folder.path()) {}

  static std::vector<std::string> command(const std::string& diagram,
                                          std::vector<std::string> options) {
    options.insert(options.begin(), {tactus_program(), "run", diagram, "--report", "report.json"});
    return options;
  }

  static std::size_t occurrences(const std::string& text, const std::string& part) {
    std::size_t count = 0;
    for (std::size_t at = text.find(part); at != std::string::npos; at = text.find(part, at + 1))
      ++count;
    return count;
  }

  void await_message(const std::string& part, std::size_t times = 1) const {
    wait_until([&] { return occurrences(program.err(), part) >= times; });
  }
  void await_output(const std::string& part) const {
    wait_until([&] { return program.out().find(part) != std::string::npos; });
  }
  /// On which it has said that it listens.
  int port() const {
    await_message("listening on ");
    const std::string said = program.err().substr(program.err().find("listening on "));
    return std::stoi(said.substr(said.rfind(':', said.find('\n')) + 1));
  }

  Outcome stop() {
    program.signal(SIGINT);
    return program.wait();
  }
  nlohmann::json counters(std::size_t component) const {
    return nlohmann::json::parse(folder.read("report.json"))["components"][component]["counters"];
  }

  const Scratch& folder;
  Program program;
};

inline void write_all(const Descriptor& descriptor, std::string_view bytes) {
  REQUIRE(write(descriptor.get(), bytes.data(), bytes.size()) == std::ssize(bytes));
}

/// Fewer at the end of the stream, or after a minute's silence.
inline std::string read_bytes(const Descriptor& descriptor, std::size_t count) {
  std::string bytes(count, '\0');
  std::size_t have = 0;
  for (pollfd file{descriptor.get(), POLLIN, 0}; have < count && poll(&file, 1, 60'000) > 0;) {
    const ssize_t more = read(descriptor.get(), &bytes[have], count - have);
    if (more <= 0) break;
    have += more;
  }
  return bytes.substr(0, have);
}

/// Each value of a byte, again and again.
inline std::string all_bytes(std::size_t count) {
  std::string bytes(count, '\0');
  for (std::size_t i = 0; i < count; ++i) bytes[i] = static_cast<char>(i % 257);
  return bytes;
}

}  // namespace test
