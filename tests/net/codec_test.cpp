#include <cstring>
#include <random>

#include <tactus/reflect.hpp>
#include <tactus/types.hpp>

#include "net/loss_ledger.hpp"
#include "net/sample_codec.hpp"
#include "support/catch.hpp"

namespace {

using namespace tactus;

std::vector<std::byte> message_of(net::SampleCodec& codec, const ros::SampleView& sample,
                                  net::Compression compression = net::Compression::none) {
  net::Envelope envelope;
  const net::ByteSpan body = codec.pack(sample, compression, envelope);
  std::vector<std::byte> message{envelope.bytes().begin(), envelope.bytes().end()};
  message.insert(message.end(), body.begin(), body.end());
  return message;
}

template <class T>
void pass(const T& value, const void* elements = nullptr, std::size_t count = 0) {
  net::SampleCodec codec{type_of<T>()};
  codec.unpack(message_of(codec, {Time{1}, &value, elements, count}), 1 << 20);
}

}  // namespace

TEST_CASE("every standard type passes the codec and no damage gets beyond an error") {
  std::mt19937 chance{7};
  for (const TypePtr& type : standard_types()) {
    CAPTURE(type->name());
    net::SampleCodec codec{type};
    const std::vector<std::byte> elements(40 * type->element_size());
    const std::size_t count = elements.empty() || type->name() == "matrix" ? 0 : 40;
    const std::vector<std::byte> message =
        message_of(codec, {Time{-5}, type->defaults().data(), elements.data(), count},
                   static_cast<net::Compression>(chance() % 3));
    const ros::SampleView back = codec.unpack(message, 1 << 20);
    CHECK(back.timestamp == Time{-5});
    CHECK(back.element_count == count);
    for (const Leaf& leaf : leaves(*type)) {
      CHECK(std::memcmp(static_cast<const std::byte*>(back.data) + leaf.offset,
                        &type->defaults()[leaf.offset], leaf.size) == 0);
    }

    int refused = 0;
    for (int round = 0; round < 300; ++round) {
      std::vector<std::byte> damaged = message;
      damaged[chance() % damaged.size()] = static_cast<std::byte>(chance());
      try {
        codec.unpack(damaged, 1 << 20);
      } catch (const Error&) {
        ++refused;
      }
    }
    CHECK(refused > 0);
  }
}

TEST_CASE("compression shrinks a message and cannot be used to exceed the limit") {
  const auto compression = GENERATE(net::Compression::lz4, net::Compression::zstd);
  net::SampleCodec codec{type_of<Bytes>()};
  const std::vector<std::byte> zeros(1'000'000);
  std::vector<std::byte> message =
      message_of(codec, {Time{1}, zeros.data(), zeros.data(), zeros.size()}, compression);
  CHECK(message.size() < 10'000);
  CHECK(codec.unpack(message, 2'000'000).element_count == zeros.size());
  CHECK_THROWS_AS(codec.unpack(message, 100'000), net::Oversized);

  net::Envelope lying = net::Envelope::of(message);
  lying.plain_size = 1000;
  std::ranges::copy(lying.bytes(), message.begin());
  CHECK_THROWS_WITH(codec.unpack(message, 100'000), has("does not hold the 1000 bytes"));
}

TEST_CASE("a sample that contradicts itself is refused") {
  const std::vector<Object> objects{{}, {.category = std::bit_cast<ObjectClass>(std::uint8_t{99})}};
  const void* any = objects.data();
  CHECK_NOTHROW(pass(Image{2, 2, 6, PixelFormat::rgb8}, any, 12));
  CHECK_THROWS_WITH(pass(Image{2, 2, 6, PixelFormat::rgb8}, any, 11), has("no image of 2x2"));
  CHECK_THROWS_WITH(pass(Image{2, 2, 5, PixelFormat::rgb8}, any, 12), has("no image of 2x2"));
  CHECK_THROWS_WITH(pass(Image{.format = std::bit_cast<PixelFormat>(std::uint8_t{200})}),
                    has("'format' cannot be 200"));
  CHECK_THROWS_WITH(pass(Matrix{2, 3}, any, 5), has("no matrix of 2x3"));
  CHECK_THROWS_WITH(pass(PointCloud{2}, any, 5), has("do not make 2 rows"));
  CHECK_THROWS_WITH(pass(CanFrame{.length = 65}), has("'length' cannot be 65"));
  CHECK_THROWS_WITH(pass(Objects{}, any, 2), has("'category' cannot be 99"));

  net::SampleCodec codec{type_of<bool>()};
  const bool yes = true;
  std::vector<std::byte> message = message_of(codec, {Time{1}, &yes});
  message.back() = std::byte{2};
  CHECK_THROWS_WITH(codec.unpack(message, 100), has("neither 0 nor 1"));
}

TEST_CASE("each number is delivered or counted once for each sender") {
  using net::Purpose;
  net::LossLedger ledger;
  const auto enter = [&](std::uint64_t sender, std::uint64_t number, Purpose purpose) {
    const auto entry = ledger.enter({.purpose = purpose, .sender = sender, .number = number});
    return std::pair<int, bool>{entry.lost, entry.deliver};
  };
  CHECK(enter(1, 100, Purpose::sample) == std::pair{0, true});
  CHECK(enter(1, 98, Purpose::mark) == std::pair{2, false});
  CHECK(enter(2, 0, Purpose::mark) == std::pair{0, false});
  CHECK(enter(1, 104, Purpose::sample) == std::pair{3, true});
  CHECK(enter(1, 102, Purpose::sample) == std::pair{0, false});
  CHECK(enter(1, 104, Purpose::sample) == std::pair{0, false});
  CHECK(enter(2, 1, Purpose::sample) == std::pair{1, true});
  CHECK(enter(1, 110, Purpose::end) == std::pair{5, false});
}
