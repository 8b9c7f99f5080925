# A simulated vehicle whose fixes come 6 to 100 ms late. The particle filter and the EKF each run
# twice: on fixes stamped when they were true, which are fused where they belong, and on the same
# fixes stamped when they came. The second kind lags by the speed times the mean latency.
#
#   tactus-studio diagrams/late_fixes.yaml --run
#   tactus run diagrams/late_fixes.yaml --offline --set route=field
tactus: 1
name: Late fixes

parameters:
  route: highway  # 25 m/s; field is 2 m/s

components:
  vehicle:
    type: sim.vehicle
    properties:
      route: "${route}"
      origin: [48.85, 2.35]
      truth_rate: 20 Hz
      gnss_rate: 10 Hz
      gnss_noise: 0.5 m
      gnss_min_latency: 6 ms
      gnss_jitter: 94 ms
      imu_rate: 20 Hz
      gyro_offset: 0
  magnetometer:
    type: core.delay
    properties: {delay: 5 ms}
  measured:
    type: gnss.to_local
    properties: {origin: [48.85, 2.35]}
  received:
    type: gnss.to_local
    properties: {origin: [48.85, 2.35]}

  particles: {type: fusion.particle_filter}
  naive_particles: {type: fusion.particle_filter}
  ekf: {type: fusion.vehicle_ekf}
  naive_ekf: {type: fusion.vehicle_ekf}

  particles_error: {type: fusion.pose_error}
  naive_particles_error: {type: fusion.pose_error}
  ekf_error: {type: fusion.pose_error}
  naive_ekf_error: {type: fusion.pose_error}

  show_particles:
    type: core.print
    properties: {label: "particles      ", fields: [mean_along, rmse], every: 10 s, decimals: 3}
  show_naive_particles:
    type: core.print
    properties: {label: "naive particles", fields: [mean_along, rmse], every: 10 s, decimals: 3}
  show_ekf:
    type: core.print
    properties: {label: "ekf            ", fields: [mean_along, rmse], every: 10 s, decimals: 3}
  show_naive_ekf:
    type: core.print
    properties: {label: "naive ekf      ", fields: [mean_along, rmse], every: 10 s, decimals: 3}
  along:
    type: display.plot
    properties:
      title: Error along the track
      inputs: 4
      fields: [along]
      labels: [Particles, Particles ignoring latency, EKF, EKF ignoring latency]
      window: 60 s

wires:
  - vehicle.gnss -> measured.in
  - vehicle.gnss_on_arrival -> received.in
  - vehicle.heading -> magnetometer.in

  - measured.out -> particles.gnss
  - magnetometer.out -> particles.heading
  - vehicle.imu -> particles.imu
  - vehicle.doppler -> particles.speed
  - particles.out -> particles_error.estimate
  - vehicle.truth -> particles_error.reference
  - particles_error.out -> show_particles.in
  - particles_error.out -> along.in1

  - received.out -> naive_particles.gnss
  - magnetometer.out -> naive_particles.heading
  - vehicle.imu -> naive_particles.imu
  - vehicle.doppler -> naive_particles.speed
  - naive_particles.out -> naive_particles_error.estimate
  - vehicle.truth -> naive_particles_error.reference
  - naive_particles_error.out -> show_naive_particles.in
  - naive_particles_error.out -> along.in2

  - measured.out -> ekf.gnss
  - vehicle.imu -> ekf.imu
  - vehicle.doppler -> ekf.speed
  - ekf.out -> ekf_error.estimate
  - vehicle.truth -> ekf_error.reference
  - ekf_error.out -> show_ekf.in
  - ekf_error.out -> along.in3

  - received.out -> naive_ekf.gnss
  - vehicle.imu -> naive_ekf.imu
  - vehicle.doppler -> naive_ekf.speed
  - naive_ekf.out -> naive_ekf_error.estimate
  - vehicle.truth -> naive_ekf_error.reference
  - naive_ekf_error.out -> show_naive_ekf.in
  - naive_ekf_error.out -> along.in4
