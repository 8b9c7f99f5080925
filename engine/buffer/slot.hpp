#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>

#include <tactus/abi.h>

namespace tactus {
class Type;
}

namespace tactus::engine {

inline constexpr std::size_t cache_line = 64;

/// Uninitialised memory, aligned as the ABI promises.
class Storage {
public:
  /// Loses the content when it has to grow.
  void reserve(std::size_t bytes) {
    if (bytes <= size_) return;
    bytes_.reset(static_cast<std::byte*>(::operator new(bytes, std::align_val_t{cache_line})));
    size_ = bytes;
  }
  std::byte* get() const { return bytes_.get(); }
  std::size_t size() const { return size_; }

private:
  struct Free {
    void operator()(std::byte* bytes) const {
      ::operator delete(bytes, std::align_val_t{cache_line});
    }
  };
  std::unique_ptr<std::byte, Free> bytes_;
  std::size_t size_ = 0;
};

/// One sample's memory. A reader pins it, and the producer reuses it only when no pin is left.
///
/// One atomic word holds the slot's place in its stream and the number of pins, so "is it still
/// the sample that I want?" and "then keep it for me" are a single step.
class alignas(cache_line) Slot : public TactusSample {
public:
  Slot() : TactusSample{} {}

  static Slot& of(const TactusSample* sample) {
    return *static_cast<Slot*>(const_cast<TactusSample*>(sample));
  }

  // ---- Readers ----

  /// Fails if the slot no longer holds sample `position`.
  bool try_pin(std::uint64_t position) {
    // Relaxed: only a first guess for the exchange.
    std::uint64_t state = state_.load(std::memory_order_relaxed);
    while ((state & ~pin_mask) == tag(position)) {
      // Acquire: pairs with `enter`, and makes the payload visible.
      if (state_.compare_exchange_weak(state, state + 1, std::memory_order_acquire,
                                       std::memory_order_relaxed)) {
        return true;
      }
    }
    return false;
  }
  /// Relaxed: the caller already holds a pin, and with it all the ordering it needs.
  void pin_again() { state_.fetch_add(1, std::memory_order_relaxed); }
  /// Release: our reads of the payload come before the producer's next write to it.
  void unpin() { state_.fetch_sub(1, std::memory_order_release); }

  // ---- The producer ----

  /// Release: pairs with `try_pin`.
  void enter(std::uint64_t position) { state_.store(tag(position), std::memory_order_release); }
  /// Refuses new pins, and says whether none is left. Acquire: pairs with `unpin`.
  bool leave() { return (state_.fetch_and(pin_mask, std::memory_order_acquire) & pin_mask) == 0; }
  /// After `leave`. Acquire: pairs with `unpin`.
  bool unpinned() const { return state_.load(std::memory_order_acquire) == 0; }

  const Type* type = nullptr;
  /// Breaks ties between samples issued at the same time.
  std::uint64_t order = 0;

private:
  friend class SlotPool;

  static constexpr int pin_bits = 24;
  static constexpr std::uint64_t pin_mask = (std::uint64_t{1} << pin_bits) - 1;
  /// Never 0. It repeats every 2^39 samples, far more than pass during one `try_pin`.
  static constexpr std::uint64_t tag(std::uint64_t position) {
    return (position * 2 + 1) << pin_bits;
  }

  std::atomic<std::uint64_t> state_{0};
  Slot* lender_ = nullptr;  ///< Pinned while this slot shows that one's payload as its own.
  Slot* next_ = nullptr;    ///< In one of the pool's lists.
  Storage head_;
  Storage tail_;
};

}  // namespace tactus::engine
