#pragma once

#include <deque>

#include "engine/hosts/link.hpp"

namespace tactus::engine {

/// The sending end of a link. A lossless one keeps each sample until the inlet has taken it, and
/// reads no more while a window's worth is out.
class Outlet final : public LinkEnd {
public:
  Outlet(const dds::Domain& domain, const LinkSpec& spec, std::uint32_t life);

  void declare(Description& description) override;
  void process(Services& services, const Description& description) override;
  void drain(Services& /*services*/) override { close(); }
  bool has_room() const override;
  void attach(Services* services) override;
  void keep_up() override;
  void close() override;

private:
  void take_receipt(const dds::Packet& packet);
  void hold(Slot& sample);
  void release_to(std::uint64_t index);
  void heed_receipt();
  void pump();
  bool send(const Slot& sample);
  void send_mark();

  /// DDS's own thread takes only this lock: a write under `mutex_` may be waiting for that thread.
  std::mutex receipt_mutex_;
  std::optional<Receipt> receipt_;
  // Indexes on the link: first_ <= sent_ <= next_.
  std::atomic<std::uint64_t> taken_{0};
  std::atomic<std::uint64_t> first_{0};
  std::atomic<std::uint64_t> next_{0};

  std::mutex mutex_;
  std::deque<Slot*> held_;  ///< From `first_` on, pinned.
  Slot* cached_ = nullptr;  ///< Pinned.
  std::uint64_t sent_ = 0;
  std::uint32_t round_ = 0;
  std::optional<std::uint32_t> receiver_life_;
  bool drained_ = false;
  Steady::time_point next_mark_;
  std::vector<std::byte> squeezed_;

  dds::Writer writer_;
  dds::Reader receipts_;
};

}  // namespace tactus::engine
