#include <cstdlib>
#include <new>

#include "samples.hpp"
#include "support/catch.hpp"

namespace {
thread_local std::size_t allocations = 0;
}  // namespace

// All of a family must be replaced, or a sanitizer sees memory go back the wrong way.
void* operator new(std::size_t size, const std::nothrow_t&) noexcept {
  ++allocations;
  return std::malloc(size == 0 ? 1 : size);
}
void* operator new(std::size_t size) {
  if (void* memory = operator new(size, std::nothrow)) return memory;
  throw std::bad_alloc{};
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t) noexcept { operator delete(memory); }

TEST_CASE("once warm, neither encoding nor decoding allocates") {
  using namespace tactus;
  for (const TypePtr& type : test::all_types()) {
    const std::size_t at_start = allocations;
    const auto encoder = ros::Encoder::create(type);
    const auto decoder = ros::Decoder::create(encoder->channel());
    const std::vector<std::byte> elements(100 * type->element_size());
    std::vector<std::byte> message;
    const auto allocations_after = [&](std::size_t count) {
      encoder->encode({Time{1}, type->defaults().data(), elements.data(), count}, message);
      decoder->decode({.data = message});
      return allocations;
    };
    const std::size_t warm = allocations_after(100);
    allocations_after(3);
    const std::size_t later = allocations_after(100);
    INFO(type->name());
    CHECK(warm > at_start);
    CHECK(later == warm);
  }
}
