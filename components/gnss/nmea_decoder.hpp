#pragma once

#include <bitset>
#include <deque>

#include "sentence.hpp"
#include "sentence_scanner.hpp"

namespace tactus::gnss {

/// All that a receiver has said of one instant, at which it had a fix.
struct Epoch {
  GnssFix fix{};  ///< Its `utc` is unknown until some sentence has given a date.
  std::optional<Duration> time_of_day{};
  Time received{};  ///< Its first sentence.
};

/// Turns a receiver's bytes into epochs.
///
/// Only GGA and RMC begin an epoch, with a new time. GST finds its epoch by its time. VTG, HDT and
/// GSA have none: they belong to the open epoch, unless the stream has begun with one. Then they
/// lead their epochs, until a pause after one shows otherwise.
class NmeaDecoder {
public:
  struct Counts {
    std::uint64_t sentences = 0;
    std::uint64_t bad_sentences = 0;
    std::uint64_t no_fix = 0;
    std::uint64_t late_sentences = 0;
  };

  explicit NmeaDecoder(bool require_checksum);
  NmeaDecoder(const NmeaDecoder&) = delete;
  NmeaDecoder& operator=(const NmeaDecoder&) = delete;

  void feed(std::string_view bytes, Time received) { scanner_.feed(bytes, received); }
  /// The receiver has fallen silent. If the open epoch has all that the last one had, that ends it.
  void pause();
  void finish();

  /// Those that have ended. The caller takes them out.
  std::deque<Epoch>& epochs() { return epochs_; }
  bool has_open_epoch() const { return open_.has_value(); }
  /// The instant with that time of day that is nearest to the receiver's last, if it has a date.
  std::optional<Time> utc_of(Duration time_of_day) const;
  Counts counts() const { return {sentences_, scanner_.bad(), no_fix_, late_}; }

private:
  using Kinds = std::bitset<Sentence::kind_count>;
  using Sentences = std::array<std::optional<Sentence>, Sentence::kind_count>;

  struct Open {
    std::optional<Duration> time_of_day;
    Time received;
    Sentences sentences;

    Kinds kinds() const;
    bool has_time_of(const Sentence& sentence) const;
  };
  struct Ended {
    std::optional<Duration> time_of_day;
    Kinds kinds;
  };

  void take(const Sentence& sentence, Time received);
  void take_position(const Sentence& sentence, Time received);
  void take_date(const Sentence& sentence);
  bool comes_late(const Sentence& sentence);
  void end_epoch();

  SentenceScanner scanner_;
  std::optional<Open> open_;
  Sentences early_;  ///< For the next epoch.
  Kinds leading_;
  bool has_gga_ = false;
  std::deque<Ended> ended_;  ///< The last few.
  std::optional<Time> last_utc_;
  bool date_is_sure_ = false;
  std::deque<Epoch> epochs_;
  std::uint64_t sentences_ = 0;
  std::uint64_t no_fix_ = 0;
  std::uint64_t late_ = 0;
};

/// The instant with that time of day that is nearest to `about`.
Time nearest_instant(Duration time_of_day, Time about);

}  // namespace tactus::gnss
