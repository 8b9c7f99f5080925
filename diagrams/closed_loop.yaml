# A simulated bus drives a slalom at 40 km/h by itself. A path follower steers it from the filter's
# estimate, so the loop runs through the noisy sensors, and the truth only keeps the score.
#
#   tactus-studio diagrams/closed_loop.yaml --run
#   tactus run diagrams/closed_loop.yaml --offline
tactus: 1
name: Closed loop

components:
  bus:
    type: sim.vehicle
    properties:
      body: bus
      route: slalom
      origin: [48.85, 2.35]
      truth_rate: 20 Hz
      gnss_rate: 10 Hz
      gnss_noise: 0.5 m
      imu_orientation: true
  local:
    type: gnss.to_local
    properties: {origin: [48.85, 2.35]}
  ekf:
    type: fusion.vehicle_ekf
    properties: {tuning: tight, estimate_gnss_bias: false, signed_speed: true}
  driver:
    type: sim.path_follower
    properties: {wheelbase: 5.875 m}

  show:
    type: core.print
    properties: {label: "metres left of the path", every: 5 s, decimals: 2}
  track:
    type: display.top_view
    properties: {title: Slalom, labels: [Truth, GNSS, Path], styles: [line, dots, line], follow: true}
  offset:
    type: display.plot
    properties:
      title: Keeping to the path
      labels: ["Left of the path, m", "Steering, rad"]
      window: 60 s
      y_range: [-0.5, 0.5]

wires:
  - bus.gnss -> local.in
  - local.out -> ekf.gnss
  - bus.imu -> ekf.imu
  - bus.doppler -> ekf.speed
  - ekf.out -> driver.pose
  - bus.lane -> driver.path
  - {from: driver.steering, to: bus.steering, feedback: true}
  - {from: driver.speed, to: bus.target_speed, feedback: true}

  - bus.lane_offset -> show.in
  - bus.truth -> track.track1
  - local.out -> track.track2
  - bus.lane -> track.layer1
  - bus.lane_offset -> offset.in1
  - driver.steering -> offset.in2
