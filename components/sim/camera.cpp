#include <cmath>

#include "components.hpp"
#include "observer.hpp"
#include "road_picture.hpp"

namespace tactus::sim {
namespace {

class RoadCamera : public Observer<Pose, Image> {
public:
  Input<Path> lane{this, "lane", "The centre of the vehicle's lane, as sim.vehicle gives it"};
  Property<std::uint32_t> width{this, "width", 640, "Of the image", side_options()};
  Property<std::uint32_t> height{this, "height", 360, "Of the image", side_options()};
  Property<double> camera_height{
      this, "camera_height", 1.25, "Above the road", {.unit = "m", .min = 0.1, .max = 100}};
  Property<double> lane_width{
      this, "lane_width", 3.5, "Between the lines' middles", {.unit = "m", .min = 1, .max = 100}};
  Property<double> noise{
      this, "noise", 8, "The most that a pixel is off, in levels of 255", {.min = 0, .max = 255}};

  Counter blind_frames{this, "blind_frames", "Frames left out for want of a lane or a whole pose"};

  RoadCamera()
      : Observer("pose", "The true pose. The camera is above it, and looks straight ahead",
                 "Grey images, 58 degrees across, with the horizon in the middle", 10) {}

  void configure() override {
    Observer::configure();
    out.options().max_elements = std::size_t{width} * height;
  }

  void reset() override {
    Observer::reset();
    place_ = {};
  }

private:
  static PropertyOptions side_options() {
    return {.unit = "px", .min = 16, .max = 4096, .fixed = true};
  }

  void observe(const Sample<Pose>& pose, Noise& random) override {
    if (!lane || lane.element_count() < 2 ||
        !std::isfinite(pose->position.x + pose->position.y + pose->yaw)) {
      return ++blind_frames;
    }
    auto image = out.borrow(std::size_t{width} * height);
    *image = {.width = width, .height = height, .stride = width};
    const auto grain_seed = static_cast<std::uint32_t>(random.between(1, 1e9));
    draw_road({width, height, camera_height, lane_width, noise, grain_seed}, *pose, lane.elements(),
              place_.find(lane.elements(), pose->position), image.elements());
    image.publish(pose.timestamp());
  }

  PathTracker place_;
};

}  // namespace

PackageEntry camera_component() {
  return component<RoadCamera>("camera", "Renders the road ahead of a simulated vehicle");
}

}  // namespace tactus::sim
