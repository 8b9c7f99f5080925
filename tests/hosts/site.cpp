#include "site.hpp"

#include <numeric>
#include <thread>

#include "support/data.hpp"

namespace test {
namespace {

Words environment_in(const Scratch& folder) {
  return {"XDG_RUNTIME_DIR=" + folder.path().string(), "XDG_CONFIG_HOME=" + folder.path().string(),
          "TACTUS_PATH=" + (build_dir() / "tests/hosts/plugins").string()};
}

const json& find_by(const json& items, const char* key, const std::string& value) {
  for (const json& item : items) {
    if (item.at(key) == value) return item;
  }
  throw std::out_of_range("there is no " + value);
}

}  // namespace

Words operator+(Words words, const Words& more) {
  words.insert(words.end(), more.begin(), more.end());
  return words;
}

Process::Process(const Scratch& folder, const Words& arguments, const Neighbour* place)
    : program((place != nullptr ? place->prefix() : Words{}) + Words{tactus_program()} + arguments,
              folder.path(), environment_in(folder)),
      folder_(folder) {}

void Process::await_message(const std::string& part) const {
  try {
    wait_until([&] { return program.err().find(part) != std::string::npos; });
  } catch (const std::runtime_error&) {
    FAIL("it never said '" << part << "', but:\n" << program.err());
  }
}

Outcome Process::ctl(const Words& words) const {
  return Process{folder_, Words{"ctl", "--run", std::to_string(program.id())} + words}
      .program.wait();
}

json Process::status() const {
  const Outcome outcome = ctl({"status", "--json"});
  return outcome.code == 0 ? json::parse(outcome.out) : json{};
}

void Process::await_status(const std::function<bool(const json&)>& condition) const {
  json last;
  try {
    wait_until([&] {
      std::this_thread::sleep_for(std::chrono::milliseconds{50});  // Each look is a process.
      return !(last = status()).is_null() && condition(last);
    });
  } catch (const std::runtime_error&) {
    FAIL("waited in vain:\n" << last << '\n' << program.err());
  }
}

void Process::await_delivery(const std::string& input, std::int64_t more) const {
  std::optional<std::int64_t> first;
  await_status([&](const json& now) {
    const std::int64_t delivered = wire_to(now, input)["delivered"];
    first = first.value_or(delivered);
    return delivered >= *first + more;
  });
}

Site::Site() {
  write("chain.yaml", R"(tactus: 1
parameters: {rate: 200 Hz, count: 0, reader: never_skipping, buffer: 64, on_error: stop, poison: -1}
components:
  wave: {type: core.signal, properties: {shape: counter, rate: "${rate}", count: "${count}"}}
  gain: {type: probes.fragile, host: north, on_error: "${on_error}", properties: {poison: "${poison}"}}
  far_log: {type: io.csv_writer, host: north, properties: {file: far.csv}}
  log: {type: io.csv_writer, properties: {file: out.csv}}
wires:
  - {from: wave.out, to: gain.in, reader: "${reader}", buffer: "${buffer}"}
  - {from: gain.out, to: far_log.in, reader: never_skipping}
  - {from: gain.out, to: log.in, reader: never_skipping}
)");
  REQUIRE(Process{*this, {"keys"}}.program.wait().code == 0);
}

Outcome Site::spawn(const std::string& diagram, const Words& options) const {
  return Process{*this, Words{"run", diagram, "--spawn-hosts", "--report", "report.json"} + options}
      .program.wait();
}

json Site::report() const {
  json report = json::parse(read("report.json"));
  for (const json& wire : report["wires"]) {
    std::int64_t sum = wire["delivered"].get<std::int64_t>() + wire["pending"].get<std::int64_t>();
    for (const json& count : wire["dropped"]) sum += count.get<std::int64_t>();
    INFO(wire);
    CHECK(wire["produced"] == sum);
    CHECK(wire["pending"] == 0);
  }
  return report;
}

std::vector<std::int64_t> Site::numbers(const std::string& file) const {
  std::vector<std::int64_t> found;
  for (const std::string& row : split(read(file))) {
    if (!row.empty() && !row.starts_with("time_s"))
      found.push_back(std::llround(std::stod(split(row, ',').back())));
  }
  return found;
}

const json& wire_to(const json& status, const std::string& input) {
  return find_by(status.at("wires"), "to", input);
}

const json& named(const json& items, const std::string& name) {
  return find_by(items, "name", name);
}

std::int64_t dropped(const json& wire, const std::string& cause) {
  return wire.at("dropped").value(cause, std::int64_t{0});
}

std::vector<std::int64_t> counting_to(std::int64_t end) {
  std::vector<std::int64_t> numbers(end);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

}  // namespace test
