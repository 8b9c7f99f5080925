// ROS 1's bag library, with no node: `write FILE COUNT BYTES`, or `read FILE`.

#include <cstring>

#include <fcntl.h>
#include <rosbag/bag.h>
#include <rosbag/view.h>
#include <std_msgs/String.h>
#include <unistd.h>

#include "../workload.hpp"

namespace {

/// What C++20 took out of `std::allocator`, and ROS 1's messages ask for.
struct Allocator {
  template <class T>
  struct rebind {  // NOLINT(readability-identifier-naming)
    using other = std::allocator<T>;
  };
};

using Bytes = std_msgs::String_<Allocator>;  // The plainest message that holds a run of bytes.

void write_bag(const std::string& file, std::uint64_t count, std::size_t size) {
  rosbag::Bag bag{file, rosbag::bagmode::Write};
  const std::string topic = "/source/out";
  Bytes bytes;
  bytes.data.resize(size);
  for (bench::Feed feed{0, false, count}; !feed.done();) {
    const bench::Message message = feed.next();
    std::memcpy(bytes.data.data(), &message, sizeof message);
    bag.write(topic, ros::Time{}.fromNSec(bench::read_clock(CLOCK_REALTIME)), bytes);
  }
  bag.close();
  fsync(open(file.c_str(), O_RDONLY));
}

void read_bag(const std::string& file) {
  const rosbag::Bag bag{file};
  bench::Tally tally{false};
  for (const rosbag::MessageInstance& entry : rosbag::View{bag}) {
    bench::Message message;
    std::memcpy(static_cast<void*>(&message), entry.instantiate<Bytes>()->data.data(),
                sizeof message);
    tally.take(message);
  }
}

}  // namespace

int main(int count, char** words) try {
  const std::vector<std::string> job(words, words + count);
  if (job.at(1) == "write") {
    write_bag(job.at(2), std::stoul(job.at(3)), std::stoul(job.at(4)));
  } else {
    read_bag(job.at(2));
  }
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
