#include "engine/hosts/outlet.hpp"

namespace tactus::engine {

Outlet::Outlet(const dds::Domain& domain, const LinkSpec& spec, std::uint32_t life)
    : LinkEnd(spec, spec.to_host, life),
      writer_(domain, spec.topic, spec.delivery()),
      receipts_(domain, spec.receipt_topic(), {.reliable = false},
                [this](const dds::Packet& packet) { take_receipt(packet); }) {}

void Outlet::declare(Description& description) {
  InputSpec& input = description.inputs.emplace_back();
  input.name = "in";
  input.declared = spec_.type;
  input.deep = spec_.deep;
}

void Outlet::take_receipt(const dds::Packet& packet) {
  const auto receipt = read_as<Receipt>(packet.head);
  if (!receipt || (receipt->sender_life == life_ && receipt->taken > next_)) {
    ++bad_messages_;
    return;
  }
  hear();
  if (receipt->sender_life != life_) return;
  const bool was_full = !has_room();
  {
    const std::lock_guard lock{receipt_mutex_};
    receipt_ = receipt;
  }
  taken_ = std::max(taken_.load(), receipt->taken);
  greeted_ = true;
  if (receipt->ended != 0) ended_ = true;
  // If it has filled up only since the look above, `keep_up` wakes it.
  if (was_full || !has_room() || receipt->gap_in_round != Receipt::no_gap) request_call();
}

bool Outlet::has_room() const {
  return !spec_.lossless() || settled() ||
         next_ < std::max(first_.load(), taken_.load()) + spec_.window;
}

void Outlet::process(Services& /*services*/, const Description& description) {
  const std::lock_guard lock{mutex_};
  if (const InputSpec& input = description.inputs[0]; input.arrived != 0) {
    Slot& sample = Slot::of(input.sample);
    hold(sample);
    if (spec_.cached) {
      sample.pin_again();
      if (cached_ != nullptr) cached_->unpin();
      cached_ = &sample;
    }
  }
  pump();
}

void Outlet::close() {
  const std::lock_guard lock{mutex_};
  if (std::exchange(drained_, true)) return;
  pump();
  send_mark();
}

void Outlet::attach(Services* services) {
  Relay::attach(services);
  if (services != nullptr) return;
  const std::lock_guard lock{mutex_};
  release_to(next_);
  if (cached_ != nullptr) std::exchange(cached_, nullptr)->unpin();
}

void Outlet::keep_up() {
  const std::lock_guard lock{mutex_};
  pump();
  if (!greeted_ || (drained_ && !ended_ && silence() < std::chrono::seconds{1}) ||
      Steady::now() >= next_mark_)
    send_mark();
  const std::optional<Ledger> ledger = input_ledger();
  if (ledger && ledger->pending != 0 && has_room()) request_call();
}

void Outlet::hold(Slot& sample) {
  sample.pin_again();
  held_.push_back(&sample);
  ++next_;
}

void Outlet::release_to(std::uint64_t index) {
  for (; first_ < index && !held_.empty(); ++first_) {
    held_.front()->unpin();
    held_.pop_front();
  }
  sent_ = std::max(sent_, first_.load());
}

void Outlet::heed_receipt() {
  std::unique_lock lock{receipt_mutex_};
  const std::optional<Receipt> receipt = std::exchange(receipt_, std::nullopt);
  lock.unlock();
  if (!receipt) return;
  if (std::exchange(receiver_life_, receipt->life).value_or(receipt->life) != receipt->life) {
    // What was sent to a host that has crashed is not sent again: it may be what crashed it.
    release_to(sent_);
    if (cached_ != nullptr && held_.empty()) hold(*cached_);
    request_call();
  }
  release_to(receipt->taken);
  if (receipt->gap_in_round == round_) {
    sent_ = std::clamp(receipt->expected, first_.load(), sent_);
    ++round_;
  }
}

void Outlet::pump() {
  heed_receipt();
  if (settled()) return release_to(next_);
  for (; sent_ < next_; ++sent_) {
    // The inlet counts what a lossy link could not send by the gap that it leaves.
    if (!send(*held_[sent_ - first_]) && spec_.lossless()) break;
  }
  if (!spec_.lossless()) release_to(sent_);
}

bool Outlet::send(const Slot& sample) {
  const dds::ByteSpan data{static_cast<const std::byte*>(sample.data), spec_.type->size()};
  const dds::ByteSpan elements{static_cast<const std::byte*>(sample.elements),
                               sample.element_count * spec_.type->element_size()};
  const dds::ByteSpan packed = compress(codec_of(spec_.compression), elements, squeezed_);
  const LinkHead head{.kind = LinkHead::Kind::sample,
                      .compression = packed.empty() ? Compression::none : spec_.compression,
                      .life = life_,
                      .round = round_,
                      .index = sent_,
                      .oldest = first_,
                      .timestamp = sample.timestamp,
                      .issued = sample.issued,
                      .sequence = sample.sequence,
                      .element_count = sample.element_count};
  return writer_.write(bytes_of(head), data, packed.empty() ? elements : packed);
}

void Outlet::send_mark() {
  if (given_up_) return;
  next_mark_ = Steady::now() + std::chrono::milliseconds{250};
  LinkHead head{};
  head.kind = drained_ && sent_ == next_ ? LinkHead::Kind::end : LinkHead::Kind::mark;
  head.life = life_;
  head.round = round_;
  head.index = sent_;
  head.oldest = first_;
  const Drops drops = input_ledger().value_or(Ledger{}).drops;
  writer_.write(bytes_of(head), bytes_of(drops));
}

}  // namespace tactus::engine
