# A simulated car with one noisy fix a second. The filter knows only the past. The smoother waits for
# five more seconds of data, and so trails it, closer to the truth. The table shows what the filter
# learns of the sensors: the car's gyro reads 0.003 rad/s too high, and its speed 1 % too low.
#
#   tactus-studio diagrams/smoothing.yaml --run
#   tactus run diagrams/smoothing.yaml --offline --set lag=0s
tactus: 1
name: Filter and smoother

parameters:
  lag: 5 s  # 0 s smooths the whole run, at its end

components:
  car:
    type: sim.vehicle
    properties: {origin: [48.85, 2.35], gnss_rate: 1 Hz, gnss_noise: 1 m, truth_rate: 20 Hz}
  local:
    type: gnss.to_local
    properties: {origin: [48.85, 2.35]}
  ekf:
    type: fusion.vehicle_ekf
    properties: {smoothing_lag: "${lag}"}

  filter_error:
    type: fusion.pose_error
  smoother_error:
    type: fusion.pose_error
  show_filter:
    type: core.print
    properties: {label: "filter  ", fields: [rmse], every: 1 s, decimals: 3}
  show_smoother:
    type: core.print
    properties: {label: "smoother", fields: [rmse], every: 1 s, decimals: 3}

  tracks:
    type: display.top_view
    properties:
      title: Tracks
      tracks: 4
      layers: 0
      labels: [Filter, Smoother, GNSS alone, Truth]
      styles: [line, line, dots, line]
  errors:
    type: display.plot
    properties: {title: Position error, fields: [distance], labels: [Filter, Smoother], window: 60 s}
  offsets:
    type: display.table
    properties: {title: Sensor offsets, fields: [gyro, accel, speed_scale], decimals: 4}

wires:
  - car.gnss -> local.in
  - local.out -> ekf.gnss
  - car.imu -> ekf.imu
  - car.speed -> ekf.speed

  - ekf.out -> filter_error.estimate
  - car.truth -> filter_error.reference
  - filter_error.out -> show_filter.in

  # Smoothed poses come in bursts.
  - {from: ekf.smoothed, to: smoother_error.estimate, reader: never_skipping}
  - car.truth -> smoother_error.reference
  - {from: smoother_error.out, to: show_smoother.in, reader: never_skipping}

  - ekf.out -> tracks.track1
  - ekf.smoothed -> tracks.track2
  - local.out -> tracks.track3
  - car.truth -> tracks.track4
  - filter_error.out -> errors.in1
  - smoother_error.out -> errors.in2
  - ekf.offsets -> offsets.in1
