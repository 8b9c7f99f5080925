# A simulated car drives through town for 30 s. A filter fuses its noisy GNSS fixes with its IMU and
# speed. The studio shows the three tracks, and how far the fixes and the filter are from the truth.
# With or without it, those errors are printed once a second.
#
#   tactus-studio diagrams/demo.yaml --run
#   tactus run diagrams/demo.yaml
tactus: 1
name: Fused drive

components:
  car:
    type: sim.vehicle
    properties: {route: town, duration: 30 s, origin: [48.85, 2.35], gnss_noise: 1.5 m}
  local:
    type: gnss.to_local
    properties: {origin: [48.85, 2.35]}  # the car's, so that its truth is in the same frame
  ekf:
    type: fusion.vehicle_ekf

  raw_error:
    type: fusion.pose_error
  fused_error:
    type: fusion.pose_error
  show_raw:
    type: core.print
    properties: {label: "GNSS alone", fields: [distance, rmse], every: 1 s, decimals: 2}
  show_fused:
    type: core.print
    properties: {label: "fused     ", fields: [distance, rmse], every: 1 s, decimals: 2}

  tracks:
    type: display.top_view
    properties:
      title: Tracks
      tracks: 3
      layers: 0
      labels: [Fused, GNSS alone, Truth]
      styles: [line, dots, line]
  errors:
    type: display.plot
    properties:
      title: Position error
      fields: [distance]
      labels: [Fused, GNSS alone]
      window: 30 s

wires:
  - car.gnss -> local.in
  - local.out -> ekf.gnss
  - car.imu -> ekf.imu
  - car.speed -> ekf.speed

  - local.out -> raw_error.estimate
  - car.truth -> raw_error.reference
  - raw_error.out -> show_raw.in

  - ekf.out -> fused_error.estimate
  - car.truth -> fused_error.reference
  - fused_error.out -> show_fused.in

  - ekf.out -> tracks.track1
  - local.out -> tracks.track2
  - car.truth -> tracks.track3
  - fused_error.out -> errors.in1
  - raw_error.out -> errors.in2
