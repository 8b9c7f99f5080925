// GStreamer with a queue before each element, which gives it a thread, and buffers from a pool.

#include <deque>

#include <gst/gst.h>

#include "job.hpp"

namespace {

using bench::Job;
using bench::Message;

std::string describe(const Job& job) {
  const std::string queue = "queue silent=true max-size-bytes=0 max-size-time=0 max-size-buffers=" +
                            std::to_string(job.buffer);
  const std::string sink = " ! fakesink sync=false async=false enable-last-sample=false name=sink";
  const bool fan = job.shape == "fan";
  std::string text = fan ? "tee name=first" : queue + " name=first";
  for (std::size_t i = 0; i < (fan ? Job::readers : Job::stages); ++i) {
    text.append(fan ? " first. ! " : " ! identity ! ").append(queue);
    if (fan) text.append(sink).append(std::to_string(i));
  }
  return fan ? text : text + sink + "0";
}

GstPad* input_of(GstElement* pipeline, const std::string& element) {
  return gst_element_get_static_pad(gst_bin_get_by_name(GST_BIN(pipeline), element.c_str()),
                                    "sink");
}

GstPadProbeReturn count_buffer(GstPad* /*pad*/, GstPadProbeInfo* info, gpointer tally) {
  Message message;
  gst_buffer_extract(gst_pad_probe_info_get_buffer(info), 0, &message, sizeof message);
  static_cast<bench::Tally*>(tally)->take(message);
  return GST_PAD_PROBE_OK;
}

GstBufferPool* make_pool() {
  GstBufferPool* pool = gst_buffer_pool_new();
  GstStructure* settings = gst_buffer_pool_get_config(pool);
  gst_buffer_pool_config_set_params(settings, nullptr, sizeof(Message), 0, 0);
  gst_buffer_pool_set_config(pool, settings);
  gst_buffer_pool_set_active(pool, TRUE);
  return pool;
}

}  // namespace

int main(int count, char** words) {
  const Job job{{words, words + count}};
  gst_init(nullptr, nullptr);
  GstElement* pipeline = gst_parse_launch(describe(job).c_str(), nullptr);
  std::deque<bench::Tally> tallies;
  while (tallies.size() < (job.shape == "fan" ? Job::readers : 1)) {
    GstPad* pad = input_of(pipeline, "sink" + std::to_string(tallies.size()));
    gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_BUFFER, count_buffer,
                      &tallies.emplace_back(job.paced()), nullptr);
  }
  gst_element_set_state(pipeline, GST_STATE_PLAYING);

  GstPad* first = input_of(pipeline, "first");
  GstSegment segment;
  gst_segment_init(&segment, GST_FORMAT_BYTES);
  gst_pad_send_event(first, gst_event_new_stream_start("bench"));
  gst_pad_send_event(first, gst_event_new_segment(&segment));
  GstBufferPool* pool = make_pool();
  job.feed([&](const Message& message) {
    GstBuffer* buffer = nullptr;
    gst_buffer_pool_acquire_buffer(pool, &buffer, nullptr);
    gst_buffer_fill(buffer, 0, &message, sizeof message);
    gst_pad_chain(first, buffer);
  });
  gst_pad_send_event(first, gst_event_new_eos());
  gst_bus_timed_pop_filtered(gst_element_get_bus(pipeline), 30 * GST_SECOND, GST_MESSAGE_EOS);
  gst_element_set_state(pipeline, GST_STATE_NULL);
}
