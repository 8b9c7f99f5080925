#pragma once

#include <map>
#include <set>

#include "tracks.hpp"

namespace tactus::fusion {

/// Numbers the confirmed tracks from 1. A late detection has the tracks built again, perhaps in
/// another order, so the numbers are kept apart from them, and go with their first detections.
class TrackIds {
public:
  std::vector<Object> label(const Tracks& tracks) {
    std::vector<Object> objects;
    std::map<std::uint64_t, std::int64_t> ids;
    std::set<std::int64_t> given;
    for (const Track& track : tracks.all()) {
      if (!tracks.is_confirmed(track)) continue;
      std::int64_t id = next_;
      for (const std::uint64_t founder : track.founders) {
        const auto known = ids_.find(founder);
        if (known != ids_.end() && !given.contains(known->second)) id = std::min(id, known->second);
      }
      if (id == next_) ++next_;
      given.insert(id);
      for (const std::uint64_t founder : track.founders) ids[founder] = id;
      objects.emplace_back(tracks.describe(track)).id = id;
    }
    ids_ = std::move(ids);
    return objects;
  }

private:
  std::map<std::uint64_t, std::int64_t> ids_;  ///< By the serials of detections.
  std::int64_t next_ = 1;
};

}  // namespace tactus::fusion
