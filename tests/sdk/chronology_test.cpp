#include <random>
#include <string>
#include <vector>

#include <tactus/chronology.hpp>

#include "support/catch.hpp"

namespace {

using namespace std::chrono_literals;
using tactus::Time;

/// Spells out the order in which it was updated.
struct Spelling {
  std::string text;
  void update(Time /*time*/, char letter) { text += letter; }
  void update(Time /*time*/, int number) { text += std::to_string(number) + ' '; }
};

using SpellingList = tactus::Chronology<Spelling, char, int>;

}  // namespace

TEST_CASE("a late observation is applied where it belongs") {
  SpellingList list{{}, 1s};
  list.add(100ms, 'a');
  list.add(300ms, 'c');
  CHECK(list.current().text == "ac");
  list.add(200ms, 'b');
  CHECK(list.current().text == "abc");
  CHECK(list.at(200ms).text == "ab");
  CHECK(list.at(99ms).text.empty());
}

TEST_CASE("observations of one time go by kind and sensor and sequence and arrival") {
  SpellingList list{{}, 1s};
  list.add(0s, 7);
  list.add(0s, 'c', {.sensor = 1});
  list.add(0s, 'd', {.sensor = 1});
  list.add(0s, 'b', {.sequence = 2});
  list.add(0s, 'a', {.sequence = 1});
  CHECK(list.current().text == "abcd7 ");
}

TEST_CASE("what is older than the history is counted and left out") {
  SpellingList list{{}, 1s};
  list.add(5s, 'b');
  CHECK(list.add(4s, 'a'));
  CHECK_FALSE(list.add(4s - 1ns, 'x'));
  list.settle_all();
  CHECK_FALSE(list.add(4500ms, 'x'));
  CHECK(list.too_old() == 2);
  CHECK(list.current().text == "ab");
}

TEST_CASE("the list stays within its capacity when time stands still") {
  SpellingList list{{}, 1s, {}, 3};
  for (const char letter : std::string{"abcdef"}) list.add(0s, letter);
  CHECK(list.size() == 3);
  CHECK(list.current().text == "abcdef");
}

TEST_CASE("any arrival order within the history settles each observation once and in order") {
  std::mt19937 random{GENERATE(range(1U, 11U))};
  std::vector<std::pair<Time, int>> arrivals;
  Spelling expected;
  for (int i = 0; i < 300; ++i) {
    arrivals.emplace_back(i / 3 * 10ms + random() % 201 * 1ms, i);
    expected.update({}, i);
  }
  std::ranges::sort(arrivals);

  int settled = 0;
  SpellingList list{{}, 200ms, [&](Time, const auto& observation, const Spelling& after) {
                      REQUIRE(std::get<int>(observation) == settled);
                      REQUIRE(after.text.ends_with(std::to_string(settled++) + ' '));
                    }};
  for (const auto& [arrival, i] : arrivals) {
    REQUIRE(list.add(i / 3 * 10ms, i, {.sequence = static_cast<std::uint64_t>(i)}));
    REQUIRE(list.size() <= 3 * 21);
    if (random() % 2 == 0) list.current();
  }
  CHECK(list.current().text == expected.text);
  list.settle_all();
  CHECK(settled == 300);
}
