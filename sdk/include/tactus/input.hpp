#pragma once

#include <tactus/component.hpp>
#include <tactus/sample.hpp>

namespace tactus {

/// Which unread sample an input gets next, and what happens when the buffer is full.
enum class Reader : std::uint8_t {
  fifo = TACTUS_READER_FIFO,  ///< The oldest; a full buffer loses the oldest.
  last_or_next,               ///< The newest.
  wait_for_next,              ///< The first that comes after the component is ready again.
  sampling,                   ///< The newest, again and again; does not cause a call.
  never_skipping              ///< The oldest; a full buffer holds the producer up.
};

struct InputOptions {
  bool optional = false;  ///< May be left unwired.
  /// For `Any`: the names of the types that fit, "number", or "flat" (no elements). Empty: all.
  std::vector<std::string> accepts{};
  const InputPort* like = nullptr;  ///< For `Any`: must have the type of this earlier input.
  std::optional<Reader> reader{};   ///< Used when the wire names none.
  bool merged = false;  ///< Joins the other merged inputs in one stream; see `merge_with`.
  /// For a recorder: takes stale samples too, and may fall thousands behind before it loses one.
  /// The other readers of the stream notice nothing.
  bool deep = false;
};

/// The part of an input that does not depend on its type.
class InputPort : public detail::Member {
public:
  /// May be changed until `configure` returns.
  InputOptions& options() { return options_; }

  /// Whether there is a sample to look at. An input goes on showing its last sample until another
  /// arrives, that one goes stale, or the run is reset.
  explicit operator bool() const { return state_->sample != nullptr; }
  /// Whether the sample is new in this call.
  bool arrived() const { return state_->arrived != 0; }

  // From `resolve` on.
  bool wired() const { return state_->wired != 0; }
  /// The output that feeds it, as "car.gnss".
  std::string source() const { return detail::from_c(state_->source); }
  /// Null for an `Any` input that is not wired.
  const TypePtr& type() const { return type_; }

  /// Moves on to the next sample if an unread one is waiting.
  bool try_read() { return read_until(no_time); }
  /// For an own loop: waits for the next sample. False on a time-out, when the stream has ended,
  /// and when `running()` has turned false. A `sampling` reader never waits: it has its newest.
  bool read(Duration timeout = forever) {
    return read_until(timeout == forever ? forever : link().after(timeout));
  }
  /// Whether the producer has finished and all has been read.
  bool ended() const { return link().call(&TactusHost::ended, state_) != 0; }

protected:
  InputPort(Component* owner, std::string name, std::string help, InputOptions options,
            TypePtr type)
      : Member(owner, std::move(name), std::move(help)),
        options_(std::move(options)),
        type_(std::move(type)) {
    check_in_time();
    link().inputs.push_back(this);
  }

  const TactusSample& current() const {
    if (state_->sample == nullptr)
      detail::refuse("input '", name(), "' has no sample: test it with `if` before reading it");
    return *state_->sample;
  }
  std::span<const TactusSample* const> read_slots() {
    std::uint64_t count = 0;
    const TactusSample* const* samples = link().call(&TactusHost::read_all, state_, &count);
    return {samples, count};
  }

private:
  friend struct detail::Glue;
  friend class RunView;

  bool read_until(Time deadline) {
    return link().call(&TactusHost::read, state_, deadline.count()) != 0;
  }

  static constexpr TactusInput undeclared{};

  const TactusInput* state_ = &undeclared;
  InputOptions options_;
  TypePtr type_;
};

/// An input, read like a pointer: `*in`, `in->field`, `in.elements()`, `in.timestamp()`.
template <class T>
class Input : public InputPort, public SampleAccess<Input<T>, T> {
public:
  Input(Component* owner, std::string name, std::string help = {}, InputOptions options = {})
      : InputPort(owner, std::move(name), std::move(help), std::move(options),
                  detail::port_type<T>()) {}

  Sample<T> keep() const { return {link().host, &current()}; }

  /// The sample that has just arrived and all that wait behind it, oldest first, so that they cause
  /// no calls of their own. They last until this call returns, or until the next `read_all`.
  /// The input then shows the last of them.
  Samples<T> read_all() { return Samples<T>{read_slots()}; }

private:
  friend class SampleAccess<Input, T>;
};

}  // namespace tactus
