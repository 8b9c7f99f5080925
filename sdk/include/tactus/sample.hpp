#pragma once

#include <string_view>
#include <utility>

#include <tactus/fields.hpp>

namespace tactus {

template <class T>
class Input;

/// How a sample is read, whether it is an input's current one or a kept one.
/// Each of these throws if there is no sample.
template <class Holder, class T>
class SampleAccess {
public:
  const T& operator*() const { return *static_cast<const T*>(data()); }
  const T* operator->() const { return &**this; }

  auto elements() const
    requires HasElements<T>
  {
    return std::span{static_cast<const typename T::Element*>(element_data()), element_count()};
  }
  std::string_view text() const
    requires std::is_same_v<typename T::Element, char>
  {
    return {elements().data(), element_count()};
  }

  /// When the world was like this.
  Time timestamp() const { return Time{abi().timestamp}; }
  /// When the sample left its last component.
  Time issued() const { return Time{abi().issued}; }
  /// Counts that component's writes from 0, so a gap shows a drop.
  std::uint64_t sequence() const { return abi().sequence; }

  // Untyped, for `Any`.
  const void* data() const { return abi().data; }
  const void* element_data() const { return abi().elements; }
  std::size_t element_count() const { return abi().element_count; }

  const TactusSample& abi() const { return static_cast<const Holder*>(this)->current(); }

private:
  friend Holder;
  SampleAccess() = default;
};

/// A sample that something else holds.
template <class T>
class SampleRef : public SampleAccess<SampleRef<T>, T> {
public:
  explicit SampleRef(const TactusSample* sample) : sample_(sample) {}

private:
  friend class SampleAccess<SampleRef, T>;
  const TactusSample& current() const { return *sample_; }

  const TactusSample* sample_;
};

/// What `Input::read_all` has read: a list of `SampleRef`.
template <class T>
class Samples {
public:
  struct Iterator {
    SampleRef<T> operator*() const { return SampleRef<T>{*at}; }
    Iterator& operator++() { return ++at, *this; }
    bool operator==(const Iterator&) const = default;

    const TactusSample* const* at;
  };

  explicit Samples(std::span<const TactusSample* const> list) : list_(list) {}

  std::size_t size() const { return list_.size(); }
  bool empty() const { return list_.empty(); }
  SampleRef<T> operator[](std::size_t index) const { return SampleRef<T>{list_[index]}; }
  Iterator begin() const { return {list_.data()}; }
  Iterator end() const { return {list_.data() + list_.size()}; }

private:
  std::span<const TactusSample* const> list_;
};

/// A sample kept beyond its call, from `Input::keep`. It is shared, not copied, and stays intact
/// for as long as any copy of this handle lives.
template <class T>
class Sample : public SampleAccess<Sample<T>, T> {
public:
  Sample() = default;
  Sample(const Sample& other) : Sample(other.host_, other.sample_) {}
  Sample(Sample&& other) noexcept
      : host_(other.host_), sample_(std::exchange(other.sample_, nullptr)) {}
  Sample& operator=(Sample other) noexcept {
    std::swap(host_, other.host_);
    std::swap(sample_, other.sample_);
    return *this;
  }
  ~Sample() {
    if (sample_ != nullptr) host_->release(sample_);
  }

  explicit operator bool() const { return sample_ != nullptr; }

private:
  friend class Input<T>;
  friend class SampleAccess<Sample, T>;

  Sample(const TactusHost* host, const TactusSample* sample) : host_(host), sample_(sample) {
    if (sample_ != nullptr) host_->keep(sample_);
  }

  const TactusSample& current() const {
    if (sample_ == nullptr) throw Error("an empty Sample was read");
    return *sample_;
  }

  const TactusHost* host_ = nullptr;
  const TactusSample* sample_ = nullptr;
};

namespace detail {
/// Null for `Any`.
template <class T>
TypePtr port_type() {
  if constexpr (std::is_same_v<T, Any>) {
    return nullptr;
  } else {
    return type_of<T>();
  }
}
}  // namespace detail

}  // namespace tactus
