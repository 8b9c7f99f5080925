#include <random>
#include <thread>

#include "rig.hpp"

using namespace test;

namespace {

/// Every word follows from `key`, so a sample that is written while it is read shows.
struct Block {
  using Element = std::uint64_t;
  std::uint64_t key = 0;
  std::array<std::uint64_t, 7> words{};

  static void describe(tactus::Fields<Block>& f) {
    f.name("t.block").add("key", &Block::key).add("words", &Block::words);
  }
};

template <class Sample>
bool intact(const Sample& sample) {
  const auto fits = [&](std::uint64_t word) { return word == ~sample->key; };
  return std::ranges::all_of(sample->words, fits) && std::ranges::all_of(sample.elements(), fits) &&
         sample.element_count() == sample->key % 300;
}

/// What one component saw for itself, to hold against the engine's ledgers.
struct Account {
  std::uint64_t written = 0;
  std::array<std::uint64_t, 3> arrived{};
  std::array<std::uint64_t, 3> next_sequence{};
  std::uint64_t torn = 0;
  std::uint64_t out_of_order = 0;
  std::uint64_t digest = 0;

  bool operator==(const Account&) const = default;
};

std::map<std::string, Account> accounts;  // Filled in before each run starts.
std::uint64_t jitter_seed = 0;

/// Reads up to three inputs, dawdles at random, keeps some samples, and writes or forwards.
struct Station : tactus::Component {
  enum Mode { source, any, synchronized, triggered, periodic, own_loop };
  Inputs<Block> in;
  Output<Block> out{this, "out"};
  Property<int> mode{this, "mode", source};
  Account* account = nullptr;
  std::mt19937_64 random;
  std::mt19937_64 jitter;  // Changes timing only, never a result.
  std::array<tactus::Sample<Block>, 4> kept;

  void configure() override {
    for (const char* name : {"in0", "in1", "in2"})
      in.emplace_back(this, name, "", tactus::InputOptions{.optional = true});
  }
  Trigger trigger() const override {
    const std::array triggers{Trigger::at_rate(20'000),     Trigger::any(),
                              Trigger::synchronized(200us), Trigger::triggered_by(in[0]),
                              Trigger::at_rate(10'000),     Trigger::own_loop()};
    return triggers.at(mode);
  }
  void start() override {
    account = &accounts.at(name());
    random.seed(seed());
    jitter.seed(seed() + jitter_seed);
  }

  void process() override {
    if (mode == own_loop && wait_for_input(1ms)) {
      for (auto& input : in) input.try_read();
    }
    if (jitter() % 64 == 0) std::this_thread::sleep_for(jitter() % 300 * 1us);
    for (std::size_t i = 0; i < in.size(); ++i) note(i);
    for (const auto& sample : kept) account->torn += sample && !intact(sample);
    // Less than one write for each call on average, so that feedback dies out.
    for (int n = random() % 32 == 0 ? 6 : random() % 8 < 5; n > 0; --n) write();
    if (mode == source && account->written >= 300) finish();
  }

  void note(std::size_t i) {
    if (in[i]) account->torn += !intact(in[i]);
    if (!in[i].arrived()) return;
    ++account->arrived[i];
    account->out_of_order += in[i].sequence() < account->next_sequence[i];
    account->next_sequence[i] = in[i].sequence() + 1;
    account->digest = account->digest * 31 + in[i]->key + in[i].issued().count() + i;
    if (random() % 4 == 0) kept[random() % kept.size()] = in[i].keep();
  }

  void write() {
    ++account->written;
    if (const auto& sample = kept[random() % kept.size()]; sample && random() % 2 == 0)
      return out.forward(sample);
    const std::uint64_t key = random();
    auto draft = out.borrow(key % 300);
    draft->key = key;
    draft->words.fill(~key);
    std::ranges::fill(draft.elements(), ~key);
    draft.publish();
  }
};

struct RandomGraph {
  RandomGraph(unsigned seed, Rig& rig) : random(seed) {
    accounts.clear();
    rig.top("seed: " + std::to_string(seed));
    const unsigned sources = 1 + pick(2);
    const unsigned size = sources + 2 + pick(6);
    const bool with_feedback = pick(3) == 0;
    for (unsigned node = 0; node < size; ++node) {
      const unsigned mode = node < sources ? 0 : 1 + pick(5);
      add(rig, node, mode);
      for (unsigned input = 0; mode != Station::source && input < 1 + pick(3); ++input) {
        const bool back = with_feedback && input == 2 && mode != Station::synchronized;
        // Only these always get round to reading, so holding their producer cannot deadlock.
        const bool may_hold = !with_feedback && (mode == Station::any || mode == Station::own_loop);
        const std::array readers{"fifo",     "last_or_next",   "wait_for_next",
                                 "sampling", "never_skipping", "never_skipping"};
        const std::string reader = back ? "sampling" : readers.at(pick(may_hold ? 6 : 4));
        rig.wire(name(pick(back ? size : node)) + ".out",
                 name(node) + ".in" + std::to_string(input),
                 "reader: " + reader + ", subsampling: " + (pick(5) == 0 ? "3" : "1"));
      }
    }
  }

  void add(Rig& rig, unsigned node, unsigned mode) {
    std::string settings = "properties: {mode: " + std::to_string(mode) +
                           "}, outputs: {out: {buffer: " + std::to_string(1 + pick(12));
    if (pick(6) == 0) settings += ", subsampling: 2";
    if (pick(6) == 0) settings += ", freshness: 500 us";
    settings += "}}";
    if (mode != Station::own_loop && pick(3) == 0) settings += ", thread: shared";
    rig.add<Station>(name(node), settings);
    accounts[name(node)] = {};
  }

  unsigned pick(unsigned count) { return static_cast<unsigned>(random() % count); }
  static std::string name(unsigned node) { return "n" + std::to_string(node); }

  std::mt19937 random;
};

void check_against_accounts(const Status& status) {
  CAPTURE(status.failures);
  CHECK(status.failures.empty());
  for (const auto& wire : status.wires) {
    CAPTURE(wire.from, wire.to);
    const Account& producer = accounts.at(split(wire.from, '.')[0]);
    const Account& consumer = accounts.at(split(wire.to, '.')[0]);
    CHECK(wire.ledger.produced == producer.written);
    CHECK(wire.ledger.delivered == consumer.arrived.at(wire.to.back() - '0'));
    CHECK(wire.ledger.pending == 0);
    if (wire.reader == tactus::Reader::never_skipping)
      CHECK(wire.ledger.lost() == wire.ledger.dropped(DropCause::stale));
  }
  for (const auto& [name, account] : accounts) {
    CAPTURE(name);
    CHECK(account.torn == 0);
    CHECK(account.out_of_order == 0);
  }
}

/// TACTUS_SEEDS=2000 makes a soak test of these.
unsigned seed_count() {
  const char* count = std::getenv("TACTUS_SEEDS");
  return count != nullptr ? static_cast<unsigned>(std::stoul(count)) : 40;
}

}  // namespace

TEST_CASE("random graphs keep every ledger and their order and never tear a sample") {
  const unsigned seed = GENERATE(Catch::Generators::range(0U, seed_count()));
  CAPTURE(seed);
  Rig rig;
  RandomGraph graph{seed, rig};
  rig.start();
  for (int look = 0; look < 5; ++look) {  // The books balance in mid-flight too.
    for (const auto& wire : rig.status().wires)
      CHECK(wire.ledger.delivered + wire.ledger.total_dropped() <= wire.ledger.produced);
    std::this_thread::sleep_for(1ms);
  }
  if (seed % 4 == 0) rig.send("stop");
  check_against_accounts(rig.finish());
}

TEST_CASE("random graphs repeat exactly offline") {
  const unsigned seed = GENERATE(Catch::Generators::range(0U, seed_count() / 2));
  CAPTURE(seed);
  std::array<std::map<std::string, Account>, 2> results;
  for (auto& result : results) {
    Rig rig;
    RandomGraph graph{seed, rig};
    ++jitter_seed;
    check_against_accounts(rig.run_offline());
    result = accounts;
  }
  CHECK((results[0] == results[1]));
}
