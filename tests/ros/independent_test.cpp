#include <tactus/reflect.hpp>
#include <tactus/text/values.hpp>

#include "samples.hpp"
#include "support/catch.hpp"
#include "support/data.hpp"
#include "support/program.hpp"

using namespace tactus;

namespace {

/// Gives each leaf a value of its own, and lists it as "topic, path, value" with tabs between.
void number_leaves(const std::string& topic, const std::vector<Leaf>& places, std::byte* data,
                   int& counter, std::string& list) {
  for (const Leaf& leaf : places) {
    list.append(topic).append("\t").append(leaf.path).append("\t");
    tactus::visit(leaf, data, [&]<class V>(V) {
      const int n = ++counter % 100;
      if constexpr (std::is_same_v<V, std::string_view>) {
        data[leaf.offset] = static_cast<std::byte>('a' + n % 26);
        text::append_value(list, leaf, data);
      } else {
        const auto value = static_cast<V>(std::is_same_v<V, bool> ? n % 2 : n);
        std::memcpy(data + leaf.offset, &value, sizeof value);
        list += std::to_string(std::is_same_v<V, bool> ? n % 2 : n);
      }
    });
    list += '\n';
  }
}

}  // namespace

// Hidden, since CTest runs it after installing the reader: see CMakeLists.txt.
TEST_CASE("Foxglove's libraries decode every type that we write", "[.independent]") {
  const std::filesystem::path folder = test::build_dir() / "tests/ros/independent";
  if (!std::filesystem::exists(folder / "node_modules")) {
    REQUIRE(std::getenv("TACTUS_REQUIRE_DATA") == nullptr);
    std::puts("SKIPPED: the independent reader needs node and npm");
    return;
  }
  constexpr std::size_t element_count = 3;
  constexpr Time timestamp{1'700'000'000'123'456'789};
  test::Recording recording;
  std::string list;
  for (const TypePtr& type : test::all_types()) {
    std::string topic = '/' + type->name();
    std::ranges::replace(topic, '.', '_');
    int counter = 0;
    std::vector<std::byte> data{type->defaults().begin(), type->defaults().end()};
    number_leaves(topic, leaves(*type), data.data(), counter, list);

    std::vector<std::byte> elements(element_count * type->element_size());
    for (std::size_t i = 0; i < element_count && !elements.empty(); ++i) {
      std::vector<Leaf> places = element_leaves(*type);
      for (Leaf& leaf : places) {
        leaf.path.insert(type->elements()->name.size(), '.' + std::to_string(i));
      }
      number_leaves(topic, places, &elements[i * type->element_size()], counter, list);
    }
    recording.write(
        topic, type,
        {timestamp, data.data(), elements.data(), elements.empty() ? 0 : element_count});
  }
  recording.write("/unknown_imu", timestamp, Imu{.gyro = {1, 2, 3}});
  recording.write("/jpeg", timestamp, Image{.format = PixelFormat::jpeg},
                  std::vector<std::uint8_t>{0xFF, 0xD8, 0xFF});
  recording.reader();

  const test::Scratch scratch;
  const test::Outcome outcome =
      test::Program{{"node", "read.js", recording.path(), scratch.write("values", list)}, folder}
          .wait();
  INFO(outcome.err);
  CHECK(outcome.code == 0);
  CHECK(outcome.out == std::to_string(test::all_types().size() + 2) + " streams agree\n");
}
