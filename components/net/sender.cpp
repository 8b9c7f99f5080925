#include <fstream>
#include <random>

#include <tactus/ros/type_text.hpp>

#include "components.hpp"
#include "sample_codec.hpp"
#include "sending.hpp"
#include "settings.hpp"

namespace tactus::net {
namespace {

class Sender : public Sending {
public:
  enum class Delivery { reliable, best_effort };

  StreamSettings settings{{this}};
  Choice<Delivery> delivery{this,
                            "delivery",
                            {"reliable", "best_effort"},
                            "reliable sends again what the network loses. Take best_effort if a "
                            "late sample is worse than a lost one",
                            {.fixed = true}};
  Choice<Compression> compression{
      this, "compression", {"none", "lz4", "zstd"}, "lz4 is faster, and zstd makes less data"};
  OutputPath type_file{this,
                       "type_file",
                       "For a type that the receiver's packages lack, such as a CSV file's "
                       "columns: describes it in this file, for the receiver's 'type_file'",
                       {.fixed = true}};

  void configure() override { settings.check(); }

  void start() override {
    if (!type_file->empty() &&
        !(std::ofstream{*type_file} << ros::type_to_text(*in.type())).flush())
      throw Error("cannot write " + *type_file);
    codec_.emplace(in.type());
    // Not from the run's seed, by which a restart would look like the same sender.
    std::random_device chance;
    id_ = std::uniform_int_distribution<std::uint64_t>{}(chance);
    next_ = 0;
    marked_for_ = 0;

    constexpr std::size_t longest_note = 32'000;  // It travels in a parameter of 64 KiB at most.
    const std::string note = codec_->layout().size() <= longest_note ? codec_->layout() : "";
    const SharedDomain domain = settings.join();
    reliable_.emplace(domain, settings.stream(true), note);
    if (delivery == Delivery::best_effort)
      best_effort_.emplace(domain, settings.stream(false), note);
    await_listener();
  }

  void process() override {
    const Matches matches = look_for_listeners();
    if (matches.now != 0 && matches.ever != marked_for_ && mark(Purpose::mark))
      marked_for_ = matches.ever;
    // Each sample takes a number, so that a receiver that was cut off learns what it missed.
    Envelope envelope{.sender = id_, .number = next_++};
    if (matches.now == 0) return ++unheard;
    try {
      const ByteSpan body = codec_->pack(sample(), compression, envelope);
      if (!send(best_effort_ ? *best_effort_ : *reliable_, {envelope.bytes(), body}))
        give_up("the network or a receiver does not keep up; send less, or set 'compression'");
    } catch (const Oversized& error) {
      give_up(error.what());
    }
  }

  void stop() override {
    mark(Purpose::end);
    flush(*reliable_);
    best_effort_.reset();
    reliable_.reset();
  }

private:
  /// Those that get both the samples and the marks.
  Matches listeners() const override {
    const Matches marks = reliable_->readers();
    const Matches samples = best_effort_ ? best_effort_->readers() : marks;
    return {std::min(marks.now, samples.now), std::min(marks.ever, samples.ever)};
  }

  bool mark(Purpose purpose) {
    const Envelope envelope{.purpose = purpose, .sender = id_, .number = next_};
    return send(*reliable_, {envelope.bytes(), {}});
  }

  std::optional<SampleCodec> codec_;
  std::optional<RawWriter> reliable_;
  std::optional<RawWriter> best_effort_;
  std::uint64_t id_ = 0;
  std::uint64_t next_ = 0;
  std::uint32_t marked_for_ = 0;
};

}  // namespace

PackageEntry sender_component() {
  return component<Sender>(
      "sender", "Sends samples of any type to the net.receiver of other diagrams: set 'topic'");
}

}  // namespace tactus::net
