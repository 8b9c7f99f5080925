#include "endpoints.hpp"

#include <dds/dds.h>

namespace tactus::net {
namespace {

using OwnedQos = std::unique_ptr<dds_qos_t, void (*)(dds_qos_t*)>;

OwnedQos qos_for(const Topic& topic) {
  OwnedQos qos{dds_create_qos(), dds_delete_qos};
  const auto history = topic.depth == 0 ? DDS_HISTORY_KEEP_ALL : DDS_HISTORY_KEEP_LAST;
  const int depth = std::max(topic.depth, 1);
  dds_qset_reliability(qos.get(),
                       topic.reliable ? DDS_RELIABILITY_RELIABLE : DDS_RELIABILITY_BEST_EFFORT,
                       DDS_MSECS(5));
  dds_qset_history(qos.get(), history, depth);
  if (topic.durable) {
    dds_qset_durability(qos.get(), DDS_DURABILITY_TRANSIENT_LOCAL);
    // Cyclone takes from here how much a writer keeps for late readers.
    dds_qset_durability_service(qos.get(), 0, history, depth, DDS_LENGTH_UNLIMITED,
                                DDS_LENGTH_UNLIMITED, DDS_LENGTH_UNLIMITED);
  }
  dds_qset_writer_data_lifecycle(qos.get(), false);
  return qos;
}

void take_messages(dds_entity_t reader, void* handlers) {
  ddsi_serdata* data = nullptr;
  dds_sample_info_t info{};
  while (dds_takecdr(reader, &data, 1, &info, DDS_ANY_STATE) == 1) {
    RawMessage message{data, info.publication_handle};
    if (info.valid_data) static_cast<RawReader::Handlers*>(handlers)->message(std::move(message));
  }
}

template <class Status>
void tell_of_writers(dds_entity_t /*reader*/, const Status /*status*/, void* handlers) {
  static_cast<RawReader::Handlers*>(handlers)->writers_changed();
}

}  // namespace

RawWriter::RawWriter(SharedDomain domain, const Topic& topic, const std::string& note)
    : domain_(std::move(domain)), topic_(make_raw_topic(*domain_, topic.name, topic.type_name)) {
  const OwnedQos qos = qos_for(topic);
  if (!note.empty()) dds_qset_userdata(qos.get(), note.data(), note.size());
  writer_ = {dds_create_writer(domain_->participant(), topic_.get(), qos.get(), nullptr),
             "a writer of " + topic.name};
}

bool RawWriter::write(RawParts parts, Duration patience) const {
  const auto limit = std::chrono::steady_clock::now() + patience;
  dds_return_t result = DDS_RETCODE_OK;
  do {
    result = dds_write(writer_.get(), &parts);
  } while (result == DDS_RETCODE_TIMEOUT && std::chrono::steady_clock::now() < limit);
  return result == DDS_RETCODE_OK;
}

bool RawWriter::flush(Duration patience) const {
  return dds_wait_for_acks(writer_.get(), patience.count()) == DDS_RETCODE_OK;
}

Matches RawWriter::readers() const {
  dds_publication_matched_status_t matched{};
  dds_offered_incompatible_qos_status_t refused{};
  dds_get_publication_matched_status(writer_.get(), &matched);
  dds_get_offered_incompatible_qos_status(writer_.get(), &refused);
  return {matched.current_count, matched.total_count, refused.total_count};
}

RawReader::RawReader(SharedDomain domain, const Topic& topic, Handlers handlers)
    : handlers_(std::move(handlers)),
      domain_(std::move(domain)),
      topic_(make_raw_topic(*domain_, topic.name, topic.type_name)) {
  const std::unique_ptr<dds_listener_t, void (*)(dds_listener_t*)> listener{
      dds_create_listener(&handlers_), dds_delete_listener};
  dds_lset_data_available(listener.get(), take_messages);
  dds_lset_subscription_matched(listener.get(), tell_of_writers);
  dds_lset_requested_incompatible_qos(listener.get(), tell_of_writers);
  Topic all = topic;
  all.depth = 0;  // Each message is taken at once, and none may vanish uncounted before that.
  reader_ = {
      dds_create_reader(domain_->participant(), topic_.get(), qos_for(all).get(), listener.get()),
      "a reader of " + topic.name};
}

Matches RawReader::writers() const {
  dds_subscription_matched_status_t matched{};
  dds_requested_incompatible_qos_status_t refused{};
  dds_get_subscription_matched_status(reader_.get(), &matched);
  dds_get_requested_incompatible_qos_status(reader_.get(), &refused);
  return {matched.current_count, matched.total_count, refused.total_count};
}

std::string RawReader::note_of(std::uint64_t writer) const {
  const std::unique_ptr<dds_builtintopic_endpoint_t, void (*)(dds_builtintopic_endpoint_t*)> found{
      dds_get_matched_publication_data(reader_.get(), writer), dds_builtintopic_free_endpoint};
  void* note = nullptr;
  std::size_t size = 0;
  if (!found || !dds_qget_userdata(found->qos, &note, &size) || note == nullptr) return {};
  const std::unique_ptr<void, void (*)(void*)> owner{note, dds_free};
  return {static_cast<const char*>(note), size};
}

}  // namespace tactus::net
