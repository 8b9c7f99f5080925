# A simulated car is in a tunnel from 30 s to 70 s, where its fixes wander by metres. They are also
# stamped 200 ms late. The lane detector reads a rendered camera, and with the map in tunnel.geojson
# that holds the car in its lane. One more filter has no lanes, and another ignores the delay.
#
#   tactus-studio diagrams/tunnel.yaml --run
#   tactus run diagrams/tunnel.yaml --offline
tactus: 1
name: Tunnel

parameters:
  map: tunnel.geojson
  camera_latency: 100 ms

components:
  car:
    type: sim.vehicle
    properties:
      route: tunnel
      origin: [48.85, 2.35]
      truth_rate: 20 Hz
      gnss_zone: route
      gnss_min_latency: 200 ms
  camera:
    type: sim.camera
    properties: {latency: "${camera_latency}"}
  local:
    type: gnss.to_local
    properties: {origin: [48.85, 2.35]}
  map:
    type: fusion.lane_map
    properties: {file: "${map}"}
  detector: {type: vision.lane_detector}

  fused:
    type: fusion.delay_filter
    properties: {initial_delay: 400 ms}
  no_lanes:
    type: fusion.delay_filter
    properties: {initial_delay: 400 ms}
  naive:
    type: fusion.delay_filter
    properties: {compensate: false}

  fused_error: {type: fusion.pose_error}
  no_lanes_error: {type: fusion.pose_error}
  naive_error: {type: fusion.pose_error}

  show_fused:
    type: core.print
    properties: {label: "fused        ", fields: [rmse_across, rmse_along], every: 10 s, decimals: 2}
  show_no_lanes:
    type: core.print
    properties: {label: "no lanes     ", fields: [rmse_across, rmse_along], every: 10 s, decimals: 2}
  show_naive:
    type: core.print
    properties: {label: "delay ignored", fields: [rmse_across, rmse_along], every: 10 s, decimals: 2}
  road:
    type: display.image
    properties: {title: Camera}
  across:
    type: display.plot
    properties:
      title: Error across the lane
      fields: [across]
      labels: [With lanes, Without]
      window: 0 s
  along:
    type: display.plot
    properties:
      title: Error along the lane
      fields: [along]
      labels: [Delay compensated, Delay ignored]
      window: 0 s
  tracks:
    type: display.top_view
    properties:
      title: Map
      labels: [Fused, Fixes, Lane centre]
      styles: [line, dots, line]
      follow: true
      span: 30 m

wires:
  - car.gnss_on_arrival -> local.in
  - local.origin -> map.origin
  - car.truth -> camera.pose
  - car.lane -> camera.lane
  - camera.out -> detector.in

  - local.out -> fused.gnss
  - car.speed -> fused.speed
  - car.imu -> fused.imu
  - detector.out -> fused.lanes
  - map.out -> fused.map
  - fused.out -> fused_error.estimate
  - car.truth -> fused_error.reference
  - fused_error.out -> show_fused.in

  - local.out -> no_lanes.gnss
  - car.speed -> no_lanes.speed
  - car.imu -> no_lanes.imu
  - no_lanes.out -> no_lanes_error.estimate
  - car.truth -> no_lanes_error.reference
  - no_lanes_error.out -> show_no_lanes.in

  - local.out -> naive.gnss
  - car.speed -> naive.speed
  - car.imu -> naive.imu
  - detector.out -> naive.lanes
  - map.out -> naive.map
  - naive.out -> naive_error.estimate
  - car.truth -> naive_error.reference
  - naive_error.out -> show_naive.in

  - camera.out -> road.in
  - detector.out -> road.overlay1
  - fused_error.out -> across.in1
  - no_lanes_error.out -> across.in2
  - fused_error.out -> along.in1
  - naive_error.out -> along.in2
  - fused.out -> tracks.track1
  - local.out -> tracks.track2
  - map.out -> tracks.layer1
