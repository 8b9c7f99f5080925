#include "raw_type.hpp"

#include <algorithm>
#include <cstring>

#include <dds/dds.h>
#include <dds/ddsi/ddsi_serdata.h>
#include <dds/ddsi/q_radmin.h>

namespace tactus::net {
namespace {

/// The bytes follow it in the same allocation.
struct RawData {
  ddsi_serdata base;
  std::uint32_t size;
};

std::uint32_t size_of_data(const ddsi_serdata* data) {
  return reinterpret_cast<const RawData*>(data)->size;
}

std::byte* bytes_of_data(const ddsi_serdata* data) {
  return reinterpret_cast<std::byte*>(const_cast<ddsi_serdata*>(data)) + sizeof(RawData);
}

/// Null if there is no memory, on which Cyclone drops the sample.
ddsi_serdata* new_data(const ddsi_sertype* type, ddsi_serdata_kind kind, std::size_t size) {
  const std::size_t padded = (size + 3) / 4 * 4;
  void* memory = padded <= UINT32_MAX ? std::malloc(sizeof(RawData) + padded) : nullptr;
  if (memory == nullptr) return nullptr;
  ddsi_serdata* data = &(new (memory) RawData{{}, static_cast<std::uint32_t>(padded)})->base;
  ddsi_serdata_init(data, type, kind);
  data->hash = type->serdata_basehash;
  std::memset(bytes_of_data(data) + size, 0, padded - size);
  return data;
}

/// Fragments come in order and without gaps, but may overlap.
ddsi_serdata* from_fragments(const ddsi_sertype* type, ddsi_serdata_kind kind,
                             const nn_rdata* fragment, std::size_t size) {
  ddsi_serdata* data = new_data(type, kind, size);
  if (data == nullptr) return nullptr;
  std::size_t filled = 0;
  for (; fragment != nullptr && fragment->min <= filled; fragment = fragment->nextfrag) {
    const std::size_t end = std::min<std::size_t>(fragment->maxp1, size);
    if (end <= filled) continue;
    const unsigned char* from = NN_RMSG_PAYLOADOFF(fragment->rmsg, NN_RDATA_PAYLOAD_OFF(fragment));
    std::memcpy(bytes_of_data(data) + filled, from + (filled - fragment->min), end - filled);
    filled = end;
  }
  std::memset(bytes_of_data(data) + filled, 0, size - filled);
  return data;
}

ddsi_serdata* from_pieces(const ddsi_sertype* type, ddsi_serdata_kind kind,
                          ddsrt_msg_iovlen_t count, const ddsrt_iovec_t* pieces, std::size_t size) {
  ddsi_serdata* data = new_data(type, kind, size);
  if (data == nullptr) return nullptr;
  std::size_t filled = 0;
  for (const ddsrt_iovec_t& piece : std::span{pieces, count}) {
    const std::size_t part = std::min(piece.iov_len, size - filled);
    if (part != 0) std::memcpy(bytes_of_data(data) + filled, piece.iov_base, part);
    filled += part;
  }
  return data;
}

ddsi_serdata* from_parts(const ddsi_sertype* type, ddsi_serdata_kind kind, const void* sample) {
  if (kind != SDK_DATA) return new_data(type, kind, 0);
  const auto [head, body] = *static_cast<const RawParts*>(sample);
  ddsi_serdata* data = new_data(type, kind, head.size() + body.size());
  if (data != nullptr)
    std::copy(body.begin(), body.end(), std::copy(head.begin(), head.end(), bytes_of_data(data)));
  return data;
}

/// The type has no key, and samples are only ever taken as bytes.
constexpr ddsi_serdata_ops data_operations() {
  ddsi_serdata_ops ops{};
  ops.eqkey = [](auto...) { return true; };
  ops.get_size = size_of_data;
  ops.from_ser = from_fragments;
  ops.from_ser_iov = from_pieces;
  ops.from_keyhash = [](const ddsi_sertype* type, auto) { return new_data(type, SDK_KEY, 0); };
  ops.from_sample = from_parts;
  ops.to_ser = [](const ddsi_serdata* data, std::size_t offset, std::size_t size, void* to) {
    std::memcpy(to, bytes_of_data(data) + offset, size);
  };
  ops.to_ser_ref = [](const ddsi_serdata* data, std::size_t offset, std::size_t size,
                      ddsrt_iovec_t* view) {
    *view = {bytes_of_data(data) + offset, size};
    return ddsi_serdata_ref(data);
  };
  ops.to_ser_unref = [](ddsi_serdata* data, auto) { ddsi_serdata_unref(data); };
  ops.to_sample = [](auto...) { return false; };
  ops.to_untyped = [](const ddsi_serdata* data) {
    ddsi_serdata* key = new_data(data->type, SDK_KEY, 0);
    if (key != nullptr) key->type = nullptr;
    return key;
  };
  ops.untyped_to_sample = [](auto...) { return true; };
  ops.free = [](ddsi_serdata* data) { std::free(data); };
  ops.print = [](auto, auto, char* text, auto) -> std::size_t {
    *text = '\0';
    return 0;
  };
  ops.get_keyhash = [](auto, ddsi_keyhash* hash, auto) { *hash = {}; };
  return ops;
}

void free_type(ddsi_sertype* type) {
  ddsi_sertype_fini(type);
  delete type;
}

ddsi_sertype_ops type_operations() {
  ddsi_sertype_ops ops{};
  ops.version = ddsi_sertype_v0;
  ops.free = free_type;
  ops.zero_samples = [](auto...) {};
  ops.realloc_samples = [](void** samples, auto, auto, auto, std::size_t count) {
    std::fill_n(samples, count, nullptr);
  };
  ops.free_samples = [](auto...) {};
  ops.equal = [](auto...) { return true; };  // Cyclone has compared the names.
  ops.hash = [](auto) { return 0U; };
  return ops;
}

/// The type lasts as long as the topic.
std::pair<dds::Entity, const ddsi_sertype*> topic_and_type(const dds::Domain& domain,
                                                           const std::string& name,
                                                           const std::string& type_name) {
  static constexpr ddsi_serdata_ops data_ops = data_operations();
  static const ddsi_sertype_ops type_ops = type_operations();
  auto* type = new ddsi_sertype{};
  ddsi_sertype_init_flags(type, type_name.c_str(), &type_ops, &data_ops,
                          DDSI_SERTYPE_FLAG_TOPICKIND_NO_KEY);
  type->allowed_data_representation = DDS_DATA_REPRESENTATION_FLAG_XCDR1;
  const dds_entity_t topic = dds_create_topic_sertype(domain.participant(), name.c_str(), &type,
                                                      nullptr, nullptr, nullptr);
  if (topic < 0) free_type(type);  // Else Cyclone owns it.
  return {dds::Entity{topic, "the topic " + name}, type};
}

}  // namespace

RawMessage::RawMessage(ddsi_serdata* data, std::uint64_t writer)
    : data_(data, ddsi_serdata_unref), writer_(writer) {}

ByteSpan RawMessage::bytes() const {
  return {bytes_of_data(data_.get()), size_of_data(data_.get())};
}

dds::Entity make_raw_topic(const dds::Domain& domain, const std::string& name,
                           const std::string& type_name) {
  return topic_and_type(domain, name, type_name).first;
}

const ddsi_domaingv* insides_of(const dds::Domain& domain) {
  const auto [topic, type] = topic_and_type(domain, "tactus/net/unused", "tactus::Unused");
  return static_cast<const ddsi_domaingv*>(ddsrt_atomic_ldvoidp(&type->gv));
}

}  // namespace tactus::net
