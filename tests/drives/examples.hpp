#pragma once

#include <map>
#include <string>

#include "support/scratch.hpp"
#include "track.hpp"

// Runs the shipped diagrams offline, with the real program.
namespace test {

using Cells = std::vector<std::string>;
using Labelled = std::map<std::string, double>;

inline constexpr int seeds = 10;

std::string diagram(const std::string& name);

/// The last value of `field` that an example prints under each label.
Labelled last_printed(const std::string& example, Cells options, const Cells& labels,
                      const std::string& field);

/// The mean of that over the seeds.
Labelled mean_printed(const std::string& example, const Cells& options, const Cells& labels,
                      const std::string& field);

/// One run of an example, with all its streams.
class Recorded {
public:
  Recorded(const std::string& example, int seed);
  Table stream(const std::string& name) const;

private:
  Scratch folder_;
};

}  // namespace test
