#include "nmea_decoder.hpp"

namespace tactus::gnss {
namespace {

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

void NmeaDecoder::take(const Sentence& sentence, Time received) {
  const Sentence::Kind kind = sentence.kind;
  if (kind == Sentence::gga || kind == Sentence::rmc) return take_position(sentence, received);
  if (kind == Sentence::zda) return take_date(sentence);
  // There is one GSA for each constellation.
  const bool for_open =
      open_ && (kind == Sentence::gst ? sentence.time_of_day == open_->time_of_day
                                      : kind == Sentence::gsa || !open_->sentences[kind]);
  (for_open ? open_->sentences : early_)[kind] = sentence;
}

void NmeaDecoder::take_position(const Sentence& sentence, Time received) {
  const bool timeless_repeat = open_ && !sentence.time_of_day && open_->sentences[sentence.kind];
  if (!open_ || open_->time_of_day != sentence.time_of_day || timeless_repeat) {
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
}

/// Whether it belongs to an epoch that has ended, and so must not begin a second one.
bool NmeaDecoder::comes_late(const Sentence& sentence) {
  const auto epoch = std::ranges::find(ended_, sentence.time_of_day, &Ended::time_of_day);
  if (!sentence.time_of_day || epoch == ended_.end()) return false;
  // The same kind again, after other times, is a receiver whose time has stepped back.
  const bool late = !epoch->kinds[sentence.kind] || (!open_ && epoch == ended_.begin());
  epoch->kinds[sentence.kind] = true;
  return late;
}

/// Before its first fix a receiver may send any date, so that counts only for want of a better one.
void NmeaDecoder::take_date(const Sentence& sentence) {
  if (!sentence.day || !sentence.time_of_day) return;
  const bool sure = has_fix(sentence) || (open_ && has_fix(open_->sentences[Sentence::gga]));
  if (date_is_sure_ && !sure) return;
  date_is_sure_ = sure;
  last_utc_ = *sentence.day + *sentence.time_of_day;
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

  const std::optional<Sentence>& leader =
      open.sentences[open.sentences[Sentence::gga] ? Sentence::gga : Sentence::rmc];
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
  if (open_ && !ended_.empty() && !scanner_.in_sentence() &&
      (ended_.front().kinds & ~open_->kinds()).none())
    end_epoch();
}

void NmeaDecoder::finish() {
  scanner_.finish();
  end_epoch();
}

}  // namespace tactus::gnss
