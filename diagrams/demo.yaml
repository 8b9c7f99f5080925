# A simulated car drives through town for 30 s. Once a second, this prints how far its GNSS receiver
# is from the truth, and how far the filter is, which also has the car's IMU and speed.
#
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
