#include <filesystem>
#include <fstream>

#include <tactus/text/time.hpp>

#include "components.hpp"
#include "nmea_decoder.hpp"

namespace tactus::gnss {
namespace {

using namespace std::chrono_literals;

/// What the decoder for a stream and the reader for a log have in common.
class NmeaComponent : public Component {
public:
  Output<GnssFix> out{this, "out", "One fix for each epoch that has one"};
  Property<Duration> latency{
      this, "latency", {}, "Taken off the timestamps", {.min = 0, .max = 3600}};
  Property<bool> require_checksum{this,
                                  "require_checksum",
                                  true,
                                  "Turn it off for an old receiver that sends none",
                                  {.fixed = true}};

  Counter sentences{this, "sentences", "Good sentences, of any kind"};
  Counter bad_sentences{this,
                        "bad_sentences",
                        "Sentences that were cut, or had a wrong checksum or none",
                        {.loss = true}};
  Counter no_fix{this, "no_fix", "Epochs in which the receiver had no fix"};
  Counter late_sentences{
      this, "late_sentences", "GGA or RMC that came after their epoch had ended", {.loss = true}};

protected:
  void begin_anew() {
    decoder.emplace(require_checksum);
    counted_ = {};
  }

  void count() {
    const NmeaDecoder::Counts counts = decoder->counts();
    sentences += counts.sentences - counted_.sentences;
    bad_sentences += counts.bad_sentences - counted_.bad_sentences;
    no_fix += counts.no_fix - counted_.no_fix;
    late_sentences += counts.late_sentences - counted_.late_sentences;
    counted_ = counts;
  }

  /// Why there has been no good sentence.
  std::string diagnosis() const {
    return *bad_sentences != 0 ? "their checksums are wrong or missing; for a receiver that sends "
                                 "none, turn 'require_checksum' off"
                               : "check the baud rate, and that the receiver is set to send NMEA";
  }

  std::optional<NmeaDecoder> decoder;

private:
  NmeaDecoder::Counts counted_;
};

class Nmea : public NmeaComponent {
public:
  Input<Any> in{
      this, "in", "From a serial port, a socket or a recording", {.accepts = {"bytes", "text"}}};
  Property<Duration> silence{
      this,
      "silence",
      25ms,
      "A pause this long after an epoch's sentences ends it, without waiting for the next",
      {.min = 0.001, .max = 10}};

  void start() override { begin_anew(); }
  void reset() override { begin_anew(); }

  void process() override {
    if (!in.arrived()) {
      decoder->pause();
      return send();
    }
    // Bytes that have waited show their pauses in their times of issue.
    if (last_issued_ != no_time && in.issued() - *silence > last_issued_) decoder->pause();
    last_issued_ = in.issued();
    decoder->feed({static_cast<const char*>(in.element_data()), in.element_count()},
                  in.timestamp());
    time_out_at(decoder->has_open_epoch() ? saturating_add(in.issued(), silence) : forever);
    send();

    constexpr std::size_t patience = 4096;
    const bool was_patient = bytes_ < patience;
    bytes_ += in.element_count();
    if (was_patient && bytes_ >= patience && *sentences == 0)
      warn("no NMEA sentence has come in " + std::to_string(bytes_) + " bytes: " + diagnosis());
  }

  void drain() override {
    decoder->finish();
    send();
  }

private:
  void send() {
    for (auto& epochs = decoder->epochs(); !epochs.empty(); epochs.pop_front()) {
      Epoch& epoch = epochs.front();
      // A receiver that sends no date gets that of the clock, if the clock is on UTC.
      constexpr std::chrono::years since_2000{30};
      if (epoch.fix.utc == no_time && epoch.time_of_day && epoch.received > since_2000)
        epoch.fix.utc = nearest_instant(*epoch.time_of_day, epoch.received);
      out.write(epoch.fix, saturating_add(epoch.received, -*latency));
    }
    count();
  }

  Time last_issued_ = no_time;
  std::size_t bytes_ = 0;
};

class NmeaReader : public NmeaComponent {
public:
  InputPath file{this, "file",
                 "A receiver's log. Binary data and other text in it are passed over"};
  Counter no_time_of_day{
      this, "timeless", "Fixes with no time, which cannot be played", {.loss = true}};

  Trigger trigger() const override { return Trigger::file_source(); }

  void start() override {
    std::error_code error;
    size_ = std::filesystem::file_size(*file, error);
    stream_ = std::ifstream{*file, std::ios::binary};
    if (error || !stream_)
      throw Error("cannot read " + *file + ": " +
                  (error ? error.message() : std::generic_category().message(errno)));
    find_date();
    rewind();
    advance();
    const bool none_good = decoder->counts().sentences == 0;
    if (none_good && *bad_sentences == 0 && size_ != 0)
      throw Error(*file + " holds no NMEA sentence: " + diagnosis());
    if (!next_)
      warn(*file + (none_good && size_ != 0 ? " holds no good sentence: " + diagnosis()
                                            : " holds no GGA, GNS or RMC with a fix"));
    schedule();
  }

  void process() override {
    out.write(next_->fix, time_ - *latency);
    const Time before = time_;
    advance();
    if (next_ && (time_ < before || time_ > before + 1h) && !std::exchange(warned_, true)) {
      warn(*file + ": the time jumps from " + text::format_seconds(before) + " to " +
           text::format_seconds(time_) +
           " s; fixes keep their times, and are played in the file's order");
    }
    schedule();
  }

  void reset() override {
    rewind();
    do {
      advance();
    } while (next_ && due_ < now());
    schedule();
  }

private:
  void rewind() {
    stream_.clear();
    stream_.seekg(0);
    offset_ = 0;
    begin_anew();
    time_ = due_ = no_time;
  }

  /// False at the end.
  bool read_more() {
    if (!stream_) return false;
    std::array<char, 4096> block{};
    stream_.read(block.data(), block.size());
    if (stream_.bad()) throw Error("cannot read " + *file);
    offset_ += stream_.gcount();
    decoder->feed({block.data(), static_cast<std::size_t>(stream_.gcount())}, {});
    if (!stream_) decoder->finish();
    return true;
  }

  /// The first date may come after the first fixes, which are then counted back from it.
  void find_date() {
    constexpr std::uintmax_t farthest = std::uintmax_t{4} << 20;
    rewind();
    first_utc_.reset();
    std::optional<Duration> first;
    while (!first_utc_ && offset_ < farthest && read_more()) {
      for (const Epoch& epoch : std::exchange(decoder->epochs(), {})) {
        if (!first) first = epoch.time_of_day;
        if (first && !first_utc_ && epoch.fix.utc != no_time)
          first_utc_ = nearest_instant(*first, epoch.fix.utc);
      }
    }
    if (first && !first_utc_) first_utc_ = decoder->utc_of(*first);
    if (first && !first_utc_)
      warn(*file +
           " has no date (RMC or ZDA), so its times count from the midnight before its first fix");
  }

  void advance() {
    for (next_.reset(); !next_;) {
      std::deque<Epoch>& epochs = decoder->epochs();
      while (epochs.empty() && read_more()) {
      }
      count();
      if (epochs.empty()) return;
      if (epochs.front().time_of_day) next_ = epochs.front();
      if (!next_) ++no_time_of_day;
      epochs.pop_front();
    }
    const Time about = time_ != no_time ? time_ : first_utc_.value_or(*next_->time_of_day);
    time_ =
        next_->fix.utc != no_time ? next_->fix.utc : nearest_instant(*next_->time_of_day, about);
    if (first_utc_) next_->fix.utc = time_;
    due_ = std::max(due_, time_);
  }

  void schedule() {
    if (!next_) return finish();
    set_progress(static_cast<double>(offset_) / static_cast<double>(size_));
    wake_at(due_);
  }

  std::ifstream stream_;
  std::uintmax_t size_ = 0;
  std::uintmax_t offset_ = 0;
  std::optional<Time> first_utc_;
  std::optional<Epoch> next_;
  Time time_ = no_time;  ///< Of `next_`.
  Time due_ = no_time;
  bool warned_ = false;
};

struct GnssClock : Component {
  Input<GnssFix> in{this,
                    "in",
                    "Fixes whose timestamps are when they were taken, so set the sensor's latency",
                    {.reader = Reader::last_or_next}};
  Counter no_utc{this, "no_utc", "Fixes that had no date and time"};

  void process() override {
    if (in->utc == no_time) return ++no_utc;
    set_clock(saturating_add(in->utc, now() - in.timestamp()));
  }
};

}  // namespace

PackageEntry nmea_component() {
  return component<Nmea>("nmea",
                         "Decodes a receiver's NMEA 0183 into fixes, stamped with the reception of "
                         "their first sentence");
}

PackageEntry nmea_reader_component() {
  return component<NmeaReader>("nmea_reader",
                               "Plays a log of NMEA 0183 as fixes, each at its own UTC time");
}

PackageEntry clock_component() {
  return component<GnssClock>(
      "clock",
      "Keeps a live run on the receiver's UTC. Name this component in the diagram's 'clock:'");
}

}  // namespace tactus::gnss
