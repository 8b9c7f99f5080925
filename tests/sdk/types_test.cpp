#include <set>

#include <tactus/reflect.hpp>
#include <tactus/sdk.hpp>

#include "support/catch.hpp"

using namespace tactus;

namespace vendor {

struct Reading {
  std::uint16_t id = 7;
  std::array<char, 4> label{'a', 'b', 'c', 'd'};
  std::array<Vector3, 2> ends{};
  Time seen = std::chrono::milliseconds{1500};
};

void describe(Fields<Reading>& f) {
  f.name("vendor.reading").add("id", &Reading::id).add("label", &Reading::label);
  f.add("ends", &Reading::ends, "m").add("seen", &Reading::seen);
}

}  // namespace vendor

TEST_CASE("a user's type is listed by dotted path, with units handed down") {
  const Type& type = *type_of<vendor::Reading>();
  const std::vector<Leaf> list = leaves(type);
  REQUIRE(list.size() == 9);
  CHECK(list[6].path == "ends.1.y");
  CHECK(list[6].unit == "m");

  vendor::Reading reading;
  reading.ends[1].y = 2.5;
  CHECK(to_number(list[0], &reading) == 7);
  CHECK(to_number(list[6], &reading) == 2.5);
  CHECK(to_number(list[8], &reading) == 1.5);
  CHECK(visit(list[1], &reading, []<class V>(V value) {
    if constexpr (std::is_same_v<V, std::string_view>) return value == "abcd";
    return false;
  }));
}

TEST_CASE("every standard type crosses the ABI unchanged, and starts out unknown") {
  std::set<std::string> names;
  for (const TypePtr& type : standard_types()) {
    CAPTURE(type->name());
    CHECK(names.insert(type->name()).second);
    const TypePtr copy = Type::from_abi(type->abi());
    CHECK(*copy == *type);
    for (const Leaf& leaf : leaves(*copy)) {
      if (leaf.kind != Kind::float32 && leaf.kind != Kind::float64) continue;
      CHECK(std::isnan(to_number(leaf, copy->defaults().data())));
    }
  }
  CHECK(type_of<Text>()->size() == 0);
  CHECK(element_leaves(*type_of<PointCloud>())[3].path == "points.intensity");
}

TEST_CASE("types of one name and different layouts differ") {
  const Type a{"x", 8, {{"value", Kind::float64}}};
  CHECK_FALSE(a == Type{"x", 8, {{"value", Kind::int64}}});
  CHECK_FALSE(a == Type{"x", 16, {{"value", Kind::float64}}});
  CHECK_THROWS_WITH((Type{"x", 4, {{"value", Kind::float64}}}), has("lies outside the struct"));
}

TEST_CASE("adding to a time saturates") {
  CHECK(saturating_add(Time{5}, forever) == forever);
  CHECK(saturating_add(Time{-5}, -forever) == no_time + Duration{1});
  CHECK(saturating_add(Time{5}, Duration{-7}) == Time{-2});
}
