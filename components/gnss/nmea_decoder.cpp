#include "nmea_decoder.hpp"

namespace tactus::gnss {
namespace {

using namespace std::chrono_literals;

void fill_gaps(GnssFix& fix, const GnssFix& from) {
  for (double GnssFix::* member :
       {&GnssFix::speed, &GnssFix::bearing, &GnssFix::heading, &GnssFix::std_east,
        &GnssFix::std_north, &GnssFix::std_up, &GnssFix::hdop}) {
    if (std::isnan(fix.*member)) fix.*member = from.*member;
  }
}

bool has_fix(const std::optional<Sentence>& sentence) {
  return sentence && sentence->values.quality > FixQuality::none;
}

}  // namespace

Time nearest_instant(Duration time_of_day, Time about) {
  using namespace std::chrono;
  // Beyond these years there is no day to spare for rounding.
  about = std::clamp<Time>(about, -years{280}, years{280});
  return round<days>(about - time_of_day) + time_of_day;
}

NmeaDecoder::Kinds NmeaDecoder::Open::kinds() const {
  Kinds result;
  for (std::size_t kind = 0; kind < sentences.size(); ++kind)
    result[kind] = sentences[kind].has_value();
  return result;
}

NmeaDecoder::NmeaDecoder(bool require_checksum)
    : scanner_(require_checksum, [this](std::string_view body, Time received) {
        ++sentences_;
        if (const std::optional<Sentence> sentence = parse_sentence(body))
          take(*sentence, received);
      }) {}

/// GGA and RMC may state one time with different numbers of decimals.
bool NmeaDecoder::Open::has_time_of(const Sentence& sentence) const {
  if (time_of_day == sentence.time_of_day) return time_of_day || !sentences[sentence.kind];
  const std::optional<Sentence>& other =
      sentences[sentence.kind == Sentence::gga ? Sentence::rmc : Sentence::gga];
  if (!time_of_day || !sentence.time_of_day || !other || sentences[sentence.kind]) return false;
  const Duration coarser = std::max(sentence.resolution, other->resolution);
  return *time_of_day / coarser == *sentence.time_of_day / coarser;
}

void NmeaDecoder::take(const Sentence& sentence, Time received) {
  const Sentence::Kind kind = sentence.kind;
  if (sentence.stands_in && has_gga_) return;
  has_gga_ |= kind == Sentence::gga && !sentence.stands_in;
  if (kind == Sentence::gga || kind == Sentence::rmc) return take_position(sentence, received);
  if (kind == Sentence::zda) {
    // One from another part of the day begins a new stretch of the log, whose date it has.
    const bool apart = open_ && open_->time_of_day && sentence.time_of_day &&
                       abs(*sentence.time_of_day - *open_->time_of_day) > 10s;
    if (apart) end_epoch();
    return take_date(sentence);
  }
  if (!open_ && ended_.empty()) leading_[kind] = kind != Sentence::gst;
  if (!open_ || leading_[kind] ||
      (kind == Sentence::gst && sentence.time_of_day != open_->time_of_day)) {
    early_[kind] = sentence;
  } else if (!open_->sentences[kind]) {  // A second is of an epoch whose position was lost.
    open_->sentences[kind] = sentence;
  }
}

void NmeaDecoder::take_position(const Sentence& sentence, Time received) {
  if (!open_ || !open_->has_time_of(sentence)) {
    if (comes_late(sentence)) return take_date(sentence);
    end_epoch();
    open_ = Open{sentence.time_of_day, received, std::exchange(early_, {})};
    if (std::optional<Sentence>& gst = open_->sentences[Sentence::gst];
        gst && gst->time_of_day != sentence.time_of_day)
      gst.reset();
  }
  take_date(sentence);
  // With a talker for each constellation, one may have a fix where another has none.
  if (std::optional<Sentence>& own = open_->sentences[sentence.kind]; !has_fix(own)) own = sentence;
  if (sentence.kind == Sentence::gga) open_->time_of_day = sentence.time_of_day;
}

/// Whether it belongs to an epoch that has ended, and so must not begin a second one.
bool NmeaDecoder::comes_late(const Sentence& sentence) {
  const auto epoch = std::ranges::find(ended_, sentence.time_of_day, &Ended::time_of_day);
  if (!sentence.time_of_day || epoch == ended_.end()) return false;
  // The same kind again, after other times, is a receiver whose time has stepped back.
  const bool late = !epoch->kinds[sentence.kind] || (!open_ && epoch == ended_.begin());
  if (!epoch->kinds[sentence.kind]) ++late_;
  epoch->kinds[sentence.kind] = true;
  return late;
}

/// Before its first fix a receiver may send any date, so such an RMC's does not count, and
/// such a ZDA's only for want of a better one.
void NmeaDecoder::take_date(const Sentence& sentence) {
  if (!sentence.day || !sentence.time_of_day) return;
  const bool sure = has_fix(sentence) || (open_ && has_fix(open_->sentences[Sentence::gga]));
  if (!sure && (sentence.kind == Sentence::rmc || (date_is_sure_ && open_))) return;
  const Time stated = *sentence.day + *sentence.time_of_day;
  // Some turn their date over a moment after midnight.
  if (date_is_sure_ && *sentence.time_of_day < 5s && abs(stated + 24h - *last_utc_) < 10s) return;
  date_is_sure_ = sure;
  last_utc_ = stated;
}

std::optional<Time> NmeaDecoder::utc_of(Duration time_of_day) const {
  return last_utc_ ? std::optional{nearest_instant(time_of_day, *last_utc_)} : std::nullopt;
}

void NmeaDecoder::end_epoch() {
  if (!open_) return;
  const Open open = *std::exchange(open_, std::nullopt);
  constexpr std::size_t remembered = 3;
  ended_.push_front({open.time_of_day, open.kinds()});
  if (ended_.size() > remembered) ended_.pop_back();
  if (open.time_of_day) last_utc_ = utc_of(*open.time_of_day);

  const std::optional<Sentence>& gga = open.sentences[Sentence::gga];
  const std::optional<Sentence>& leader =
      gga && gga->values.quality != FixQuality::unstated ? gga : open.sentences[Sentence::rmc];
  if (!has_fix(leader)) {
    ++no_fix_;
    return;
  }
  Epoch& epoch = epochs_.emplace_back(Epoch{leader->values, open.time_of_day, open.received});
  for (const std::optional<Sentence>& sentence : open.sentences) {
    if (sentence) fill_gaps(epoch.fix, sentence->values);
  }
  if (open.time_of_day) epoch.fix.utc = last_utc_.value_or(no_time);
}

void NmeaDecoder::pause() {
  if (!open_ || scanner_.in_sentence()) return;
  for (std::size_t kind = 0; kind < early_.size(); ++kind) {
    if (!leading_[kind] || !early_[kind]) continue;
    leading_[kind] = false;
    open_->sentences[kind] = std::exchange(early_[kind], std::nullopt);
  }
  if (!ended_.empty() && (ended_.front().kinds & ~open_->kinds()).none()) end_epoch();
}

void NmeaDecoder::finish() {
  scanner_.finish();
  end_epoch();
}

}  // namespace tactus::gnss
