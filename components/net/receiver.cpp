#include <fmt/core.h>

#include <tactus/ros/type_text.hpp>
#include <tactus/text/decode.hpp>
#include <tactus/text/strings.hpp>

#include "components.hpp"
#include "layout.hpp"
#include "loss_ledger.hpp"
#include "receiving.hpp"
#include "sample_codec.hpp"
#include "settings.hpp"

namespace tactus::net {
namespace {

class Receiver : public Receiving {
public:
  StreamSettings settings{{this}};
  Property<std::string> type{
      this, "type", {}, "The type that is sent, such as imu; see 'tactus list'", {.fixed = true}};
  InputPath type_file{this,
                      "type_file",
                      "In place of 'type': a copy of the file that the sender's 'type_file' names",
                      {.fixed = true}};
  Counter lost{this, "lost", "Samples that did not arrive, or not in order", {.loss = true}};
  Counter mismatched{this, "mismatched", "Samples of another type or layout", {.loss = true}};

  void configure() override {
    set_type(type_file->empty() ? named_type() : described_type());
    settings.check();
  }

private:
  TypePtr named_type() const {
    if (type->empty()) type.reject("is missing; name the type that is sent, such as imu");
    if (TypePtr found = find_type(*type)) return found;
    type.reject(text::quoted(*type) +
                " is unknown; see 'tactus list', add its package, or use 'type_file'");
  }

  TypePtr described_type() const {
    if (!type->empty()) type.reject("has no use beside 'type_file'");
    try {
      return ros::type_from_text(text::read_text_file(*type_file, std::size_t{16} << 20));
    } catch (const std::runtime_error& error) {
      type_file.reject(std::string{"is no type as a sender writes it: "} + error.what());
    }
  }

  void open() override {
    codec_.emplace(out.type());
    const SharedDomain domain = settings.join();
    for (const bool reliable : {true, false}) listen(domain, settings.stream(reliable));
  }

  /// Before the queue, so that what overflows there is not counted as lost too.
  bool admit(ByteSpan message) override {
    try {
      const Envelope envelope = Envelope::of(message);
      const LossLedger::Entry entry = ledger_.enter(envelope);
      lost += entry.lost;
      return entry.deliver || envelope.purpose == Purpose::end;
    } catch (const Error&) {
      return true;  // For `take` to count and explain.
    }
  }

  void take(const RawMessage& message) override {
    const Envelope envelope = Envelope::of(message.bytes());
    if (envelope.purpose == Purpose::end) {
      inform(fmt::format("a sender has ended, after {} samples", envelope.number));
    } else if (envelope.layout == codec_->fingerprint()) {
      emit(codec_->unpack(message.bytes(), limit()));
    } else if (std::exchange(foreign_layout_, envelope.layout) == envelope.layout) {
      ++mismatched;
    } else {
      drop(mismatched, difference_between(note_of(message), codec_->layout()));
    }
  }

  std::optional<SampleCodec> codec_;
  LossLedger ledger_;
  std::optional<std::uint64_t> foreign_layout_;  ///< The last that was named.
};

}  // namespace

PackageEntry receiver_component() {
  return component<Receiver>(
      "receiver", "Receives what the net.sender of another diagram sends: set 'topic' and 'type'");
}

}  // namespace tactus::net
