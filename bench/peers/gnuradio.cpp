// GNU Radio's streams: a thread for each block, and as many items in a call as there are.

#include <cstring>

#include <gnuradio/io_signature.h>
#include <gnuradio/sync_block.h>
#include <gnuradio/top_block.h>

#include "job.hpp"

namespace {

using bench::Job;
using bench::Message;

/// `work` gets the count, the items that came and the place for those to go; it says how many did.
template <class Work>
class Block : public gr::sync_block {
public:
  Block(int inputs, int outputs, Work work)
      : sync_block("block", ports(inputs), ports(outputs)), work_(std::move(work)) {}

  int work(int count, gr_vector_const_void_star& in, gr_vector_void_star& out) override {
    return work_(count, in.empty() ? nullptr : static_cast<const Message*>(in[0]),
                 out.empty() ? nullptr : static_cast<Message*>(out[0]));
  }

private:
  static gr::io_signature::sptr ports(int count) {
    return gr::io_signature::make(count, count, count * static_cast<int>(sizeof(Message)));
  }

  Work work_;
};

template <class Work>
gr::block_sptr block(int inputs, int outputs, Work work) {
  return gnuradio::make_block_sptr<Block<Work>>(inputs, outputs, std::move(work));
}

}  // namespace

int main(int count, char** words) {
  const Job job{{words, words + count}};
  bench::Feed feed{job.seconds, false};
  bench::Tally tally{false};
  std::vector blocks{block(0, 1, [&](int room, const Message* /*in*/, Message* out) {
    int made = 0;
    while (made < room && !feed.done()) out[made++] = feed.next();
    return made > 0 ? made : int{gr::block::WORK_DONE};
  })};
  while (blocks.size() <= Job::stages) {
    blocks.push_back(block(1, 1, [](int items, const Message* in, Message* out) {
      std::memcpy(out, in, items * sizeof(Message));
      return items;
    }));
  }
  blocks.push_back(block(1, 0, [&](int items, const Message* in, Message* /*out*/) {
    for (int i = 0; i < items; ++i) tally.take(in[i]);
    return items;
  }));

  const gr::top_block_sptr graph = gr::make_top_block("bench");
  for (std::size_t i = 1; i < blocks.size(); ++i) {
    blocks[i - 1]->set_max_output_buffer(static_cast<long>(job.buffer));
    graph->connect(blocks[i - 1], 0, blocks[i], 0);
  }
  graph->run();
}
