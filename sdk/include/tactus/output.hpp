#pragma once

#include <cstring>
#include <new>

#include <tactus/input.hpp>

namespace tactus {

/// A stream's metadata, as far as the component knows it. A diagram can override each.
struct OutputOptions {
  const InputPort* like = nullptr;  ///< For `Any`: has the type of this input.
  double rate = 0;                  ///< Nominal, in Hz; 0 if irregular.
  std::size_t max_elements = 0;     ///< Lets the engine allocate before the run.
  Duration freshness{};             ///< How long after its timestamp a sample is valid; 0 for ever.
  bool cached = false;              ///< A reader that comes late gets the last sample.
  std::size_t buffer = 0;           ///< In samples; 0 for the default.
};

template <class T>
class Draft;

/// The part of an output that does not depend on its type.
class OutputPort : public detail::Member {
public:
  /// May be changed until `configure` returns.
  OutputOptions& options() { return options_; }

  /// From `resolve` on. Work for an output that is not wired can be left out.
  bool wired() const { return state_->wired != 0; }
  /// For `Any`: null until it is set, or for `like` until `start`.
  const TypePtr& type() const { return type_; }

protected:
  OutputPort(Component* owner, std::string name, std::string help, OutputOptions options,
             TypePtr type)
      : Member(owner, std::move(name), std::move(help)), options_(options), type_(std::move(type)) {
    check_in_time();
    link().outputs.push_back(this);
  }

  TactusSample* borrow_slot(std::size_t element_count) {
    TactusSample* sample = link().call(&TactusHost::borrow, state_, element_count);
    if (sample == nullptr) detail::refuse("cannot write to output '", name(), "'");
    return sample;
  }
  /// `fill(index, sample)` sets the content and the timestamp of each.
  template <class Fill>
  void write_slots(std::size_t count, Fill fill) {
    constexpr std::size_t most = 128;  // Readers start on these while the next are being made.
    std::array<TactusSample*, most> slots;
    for (std::size_t first = 0; first < count; first += most) {
      const std::size_t size = std::min(most, count - first);
      if (link().call(&TactusHost::borrow_all, state_, slots.data(), size) == 0)
        detail::refuse("cannot write to output '", name(), "'");
      std::size_t filled = 0;
      try {
        for (; filled < size; ++filled) fill(first + filled, *slots[filled]);
      } catch (...) {  // As with single writes, those before the fault go out.
        for (std::size_t i = size; i > filled; --i) discard_slot(slots[i - 1]);
        link().call(&TactusHost::publish_all, state_, slots.data(), filled);
        throw;
      }
      link().call(&TactusHost::publish_all, state_, slots.data(), size);
    }
  }
  void publish_slot(TactusSample* sample, Time timestamp) {
    link().host->publish(link().node, state_, sample, timestamp.count());
  }
  void forward_slot(const TactusSample& sample, Time timestamp) {
    link().host->forward(link().node, state_, &sample, timestamp.count());
  }
  void assign_type(TypePtr type) { type_ = std::move(type); }

private:
  friend struct detail::Glue;
  template <class T>
  friend class Draft;

  void discard_slot(TactusSample* sample) { link().host->discard(link().node, state_, sample); }

  static constexpr TactusOutput undeclared{};

  const TactusOutput* state_ = &undeclared;
  OutputOptions options_;
  TypePtr type_;
};

/// A sample being filled in place, from `Output::borrow`. Unless it is published, it is discarded.
/// The struct starts with its defaults; the elements are not initialised.
template <class T>
class Draft {
public:
  Draft(Draft&& other) noexcept
      : port_(other.port_), sample_(std::exchange(other.sample_, nullptr)) {}
  Draft& operator=(Draft&&) = delete;
  ~Draft() {
    if (sample_ != nullptr) port_->discard_slot(sample_);
  }

  T& operator*() const { return *static_cast<T*>(data()); }
  T* operator->() const { return &**this; }
  auto elements() const
    requires HasElements<T>
  {
    return std::span{static_cast<typename T::Element*>(element_data()), element_count()};
  }

  // Untyped, for `Any`.
  void* data() const { return slot().data; }
  void* element_data() const { return slot().elements; }
  std::size_t element_count() const { return slot().element_count; }

  /// Keeps only the first `count` elements.
  void shrink(std::size_t count) { slot().element_count = std::min(count, element_count()); }

  void publish(Time timestamp = no_time) {
    TactusSample& sample = slot();
    sample_ = nullptr;
    port_->publish_slot(&sample, timestamp);
  }

private:
  friend class Output<T>;
  Draft(OutputPort* port, TactusSample* sample) : port_(port), sample_(sample) {}

  TactusSample& slot() const {
    if (sample_ == nullptr)
      detail::refuse("a sample of '", port_->name(), "' is already published");
    return *sample_;
  }

  OutputPort* port_;
  TactusSample* sample_;
};

/// An output. Every write takes an optional timestamp, and otherwise inherits that of the call.
template <class T>
class Output : public OutputPort {
  static constexpr bool untyped = std::is_same_v<T, Any>;

public:
  Output(Component* owner, std::string name, std::string help = {}, OutputOptions options = {})
      : OutputPort(owner, std::move(name), std::move(help), options, detail::port_type<T>()) {}

  void write(const T& value, Time timestamp = no_time)
    requires(!untyped)
  {
    TactusSample* sample = borrow_slot(0);
    new (sample->data) T(value);
    publish_slot(sample, timestamp);
  }

  /// Copies the struct and its elements. To save the copy, `borrow` instead.
  template <HasElements U = T>
  void write(const T& value, std::span<const typename U::Element> elements,
             Time timestamp = no_time) {
    Draft<T> draft = borrow(elements.size());
    *draft = value;
    std::copy(elements.begin(), elements.end(), draft.elements().begin());
    draft.publish(timestamp);
  }

  void write(std::string_view text, Time timestamp = no_time)
    requires std::is_same_v<typename T::Element, char>
  {
    write(T{}, std::span{text}, timestamp);
  }

  /// Copies a struct that is laid out as `type()` says, and so many elements.
  void write_bytes(const void* data, const void* elements, std::size_t element_count,
                   Time timestamp = no_time)
    requires untyped
  {
    check_has_type();
    TactusSample* sample = borrow_slot(element_count);
    if (const std::size_t bytes = type()->size(); bytes != 0)
      std::memcpy(sample->data, data, bytes);
    if (element_count != 0)
      std::memcpy(sample->elements, elements, element_count * type()->element_size());
    publish_slot(sample, timestamp);
  }

  /// Writes `make(value)` for each of `samples`, with that one's timestamp. They go out together,
  /// which costs much less than one by one.
  template <class From, class Make>
  void write_all(const Samples<From>& samples, Make make)
    requires(!untyped)
  {
    write_slots(samples.size(), [&](std::size_t index, TactusSample& slot) {
      new (slot.data) T(make(*samples[index]));
      slot.timestamp = samples[index].abi().timestamp;
    });
  }

  /// Likewise for a block of values, as from a sensor's own buffer: the first has `timestamp`, and
  /// each further one is `period` later.
  void write_all(std::span<const T> values, Time timestamp = no_time, Duration period = {})
    requires(!untyped)
  {
    if (timestamp == no_time) timestamp = Time{link().call(&TactusHost::timestamp)};
    write_slots(values.size(), [&](std::size_t index, TactusSample& slot) {
      new (slot.data) T(values[index]);
      slot.timestamp = std::exchange(timestamp, saturating_add(timestamp, period)).count();
    });
  }

  [[nodiscard]] Draft<T> borrow(std::size_t element_count = 0) {
    check_has_type();
    TactusSample* sample = borrow_slot(element_count);
    if constexpr (untyped) {
      std::copy_n(type()->defaults().data(), type()->size(), static_cast<std::byte*>(sample->data));
    } else {
      new (sample->data) T{};
    }
    return {this, sample};
  }

  /// Passes on an input's sample or a kept one, by default with its own timestamp.
  /// A large sample is shared, not copied.
  template <class Holder>
  void forward(const SampleAccess<Holder, T>& sample, Time timestamp = no_time) {
    forward_slot(sample.abi(), timestamp);
  }

  /// In `configure` or `resolve`.
  void set_type(TypePtr type)
    requires untyped
  {
    assign_type(std::move(type));
  }

private:
  void check_has_type() const {
    if (untyped && !type()) detail::refuse("output '", name(), "' has no type: call set_type()");
  }
};

}  // namespace tactus
