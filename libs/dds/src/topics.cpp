#include <cstring>

#include <dds/ddsi/ddsi_serdata.h>
#include <packet.h>

#include <tactus/dds/topics.hpp>

#include "qos.hpp"

namespace tactus::dds {
namespace {

Entity make_topic(const Domain& domain, const std::string& name) {
  return {
      dds_create_topic(domain.participant(), &tactus_Packet_desc, name.c_str(), nullptr, nullptr),
      "the topic " + name};
}

Qos qos_of(Delivery delivery) {
  Qos qos = make_qos();
  dds_qset_reliability(qos.get(),
                       delivery.reliable ? DDS_RELIABILITY_RELIABLE : DDS_RELIABILITY_BEST_EFFORT,
                       delivery.patience.count());
  dds_qset_history(qos.get(), delivery.depth == 0 ? DDS_HISTORY_KEEP_ALL : DDS_HISTORY_KEEP_LAST,
                   std::max(delivery.depth, 1));
  dds_qset_ignorelocal(qos.get(), DDS_IGNORELOCAL_PARTICIPANT);
  return qos;
}

dds_sequence_octet sequence_of(ByteSpan bytes) {
  const auto size = static_cast<std::uint32_t>(bytes.size());
  return {size, size, reinterpret_cast<std::uint8_t*>(const_cast<std::byte*>(bytes.data())), false};
}

/// Reads the CDR where it lies. Cyclone has checked its lengths, and put them in our byte order.
Packet packet_of(ddsi_serdata* memory) {
  constexpr std::size_t encapsulation = 4;
  ddsrt_iovec_t view{};
  ddsi_serdata_to_ser_ref(memory, 0, ddsi_serdata_size(memory), &view);
  ddsi_serdata_to_ser_unref(memory, &view);  // The bytes stay, for our own reference does.
  const ByteSpan all{static_cast<const std::byte*>(view.iov_base), view.iov_len};

  Packet packet{{}, {}, {}, {memory, ddsi_serdata_unref}};
  std::size_t at = encapsulation;
  for (ByteSpan* part : {&packet.head, &packet.data, &packet.elements}) {
    std::uint32_t size = 0;
    std::memcpy(&size, &all[at], sizeof size);
    *part = all.subspan(at + sizeof size, size);
    at += sizeof size + (std::size_t{size} + 3) / 4 * 4;
  }
  return packet;
}

}  // namespace

Writer::Writer(const Domain& domain, const std::string& topic, Delivery delivery)
    : topic_(make_topic(domain, topic)),
      writer_(
          dds_create_writer(domain.participant(), topic_.get(), qos_of(delivery).get(), nullptr),
          "a writer of " + topic) {}

bool Writer::write(ByteSpan head, ByteSpan data, ByteSpan elements) const {
  const tactus_Packet packet{sequence_of(head), sequence_of(data), sequence_of(elements)};
  return dds_write(writer_.get(), &packet) == DDS_RETCODE_OK;
}

std::size_t Writer::readers() const {
  dds_publication_matched_status_t status{};
  dds_get_publication_matched_status(writer_.get(), &status);
  return status.current_count;
}

Reader::Reader(const Domain& domain, const std::string& topic, Delivery delivery, Handler handler)
    : handler_(std::move(handler)), topic_(make_topic(domain, topic)) {
  const std::unique_ptr<dds_listener_t, void (*)(dds_listener_t*)> listener{
      dds_create_listener(this), dds_delete_listener};
  dds_lset_data_available(listener.get(), take_all);
  delivery.depth = 0;  // Each packet is taken at once.
  reader_ = Entity{
      dds_create_reader(domain.participant(), topic_.get(), qos_of(delivery).get(), listener.get()),
      "a reader of " + topic};
}

void Reader::take_all(std::int32_t reader, void* self) {
  ddsi_serdata* memory = nullptr;
  dds_sample_info_t info{};
  while (dds_takecdr(reader, &memory, 1, &info, DDS_ANY_STATE) == 1) {
    if (info.valid_data) {
      static_cast<Reader*>(self)->handler_(packet_of(memory));
    } else {
      ddsi_serdata_unref(memory);
    }
  }
}

}  // namespace tactus::dds
