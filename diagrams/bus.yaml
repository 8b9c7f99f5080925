# A simulated city bus, as in the paper that the filter comes from: a fix a second, an IMU, and the
# frames of its J1939 bus. One filter has all three, and is smoothed; the other lacks the CAN data.
# The bus's gyro reads 0.003 rad/s high, its accelerometer 0.015 m/s^2 low, and the yaw rate on CAN
# 0.007 rad/s low: the table shows the filter finding that out.
#
#   tactus-studio diagrams/bus.yaml --run
#   tactus run diagrams/bus.yaml --offline --set tuning=printed --set missing=0.7 --set lag=0s
tactus: 1
name: City bus

parameters:
  route: urban
  tuning: tight
  missing: 0  # the share of the fixes that is lost
  lag: 5 s    # of the smoother; 0 s smooths the whole run, at its end

components:
  bus:
    type: sim.vehicle
    properties:
      body: bus
      route: "${route}"
      origin: [48.85, 2.35]
      truth_rate: 10 Hz
      gnss_rate: 1 Hz
      gnss_noise: 0.5 m
      gnss_missing: "${missing}"
      imu_orientation: true
  local:
    type: gnss.to_local
    properties: {origin: [48.85, 2.35]}
  can:
    type: can.j1939
  wheels:
    type: can.ackermann
    properties: {wheelbase: 5.875 m, track: 2.55 m}

  # The paper's nine states, with no gate.
  ekf:
    type: fusion.vehicle_ekf
    properties:
      tuning: "${tuning}"
      smoothing_lag: "${lag}"
      estimate_speed_scale: false
      estimate_gnss_bias: false
      signed_speed: true
      gate: 0
  no_can:
    type: fusion.vehicle_ekf
    properties: {tuning: "${tuning}", estimate_speed_scale: false, estimate_gnss_bias: false, gate: 0}

  filter_error: {type: fusion.pose_error}
  smoother_error: {type: fusion.pose_error}
  no_can_error: {type: fusion.pose_error}
  show_filter:
    type: core.print
    properties: {label: "filter  ", fields: [rmse], every: 10 s, decimals: 4}
  show_smoother:
    type: core.print
    properties: {label: "smoother", fields: [rmse], every: 10 s, decimals: 4}
  show_no_can:
    type: core.print
    properties: {label: "no CAN  ", fields: [rmse], every: 10 s, decimals: 4}
  show_offsets:
    type: core.print
    properties: {label: "offsets ", fields: [gyro, accel, can_yaw_rate], every: 10 s, decimals: 5}

  errors:
    type: display.plot
    properties:
      title: Position error
      inputs: 3
      fields: [distance]
      labels: [Filter, Smoother, Filter without CAN]
      window: 60 s
  turning:
    type: display.plot
    properties:
      title: Yaw rate
      fields: [yaw_rate, turn_rate.z]
      labels: [From the front wheels, Fused]
      window: 60 s
  offsets:
    type: display.table
    properties: {title: Sensor offsets, fields: [gyro, accel, can_yaw_rate], decimals: 4}

wires:
  - bus.gnss -> local.in
  - bus.j1939 -> can.in
  - can.wheels -> wheels.in

  - local.out -> ekf.gnss
  - bus.imu -> ekf.imu
  - can.speed -> ekf.speed
  - local.out -> no_can.gnss
  - bus.imu -> no_can.imu

  - ekf.out -> filter_error.estimate
  - bus.truth -> filter_error.reference
  - filter_error.out -> show_filter.in
  - {from: ekf.smoothed, to: smoother_error.estimate, reader: never_skipping}
  - bus.truth -> smoother_error.reference
  - {from: smoother_error.out, to: show_smoother.in, reader: never_skipping}
  - no_can.out -> no_can_error.estimate
  - bus.truth -> no_can_error.reference
  - no_can_error.out -> show_no_can.in
  - ekf.offsets -> show_offsets.in

  - filter_error.out -> errors.in1
  - smoother_error.out -> errors.in2
  - no_can_error.out -> errors.in3
  - wheels.out -> turning.in1
  - ekf.out -> turning.in2
  - ekf.offsets -> offsets.in1
