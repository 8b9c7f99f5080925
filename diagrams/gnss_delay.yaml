# A simulated bus line in town, whose GNSS fixes are stamped 200 ms late. Two filters find that
# delay from a guess of 400 ms, and a third takes the fixes as on time and so trails the vehicle.
#
#   tactus-studio diagrams/gnss_delay.yaml --run
#   tactus run diagrams/gnss_delay.yaml --offline --set delay=500ms --set zone=urban
tactus: 1
name: GNSS delay

parameters:
  route: urban
  zone: open_sky  # the fixes wander by up to 0.5 m; urban is 2 m
  delay: 200 ms
  guess: 400 ms

components:
  vehicle:
    type: sim.vehicle
    properties:
      route: "${route}"
      origin: [48.85, 2.35]
      truth_rate: 20 Hz
      gnss_zone: "${zone}"
      gnss_min_latency: "${delay}"
  local:
    type: gnss.to_local
    properties: {origin: [48.85, 2.35]}

  path:
    type: fusion.delay_filter
    properties: {model: path, initial_delay: "${guess}"}
  lag:
    type: fusion.delay_filter
    properties: {model: lag, initial_delay: "${guess}"}
  naive:
    type: fusion.delay_filter
    properties: {compensate: false}

  path_error: {type: fusion.pose_error}
  naive_error: {type: fusion.pose_error}

  show_path:
    type: core.print
    properties: {label: "path filter", fields: [delay, deviation], every: 20 s, decimals: 3}
  show_lag:
    type: core.print
    properties: {label: "lag filter ", fields: [delay, deviation], every: 20 s, decimals: 3}
  delays:
    type: display.plot
    properties:
      title: Delay of the fixes, truly ${delay}
      fields: [applied]
      labels: [Path filter, Lag filter]
      window: 0 s
      y_range: [0, 0.6]
  along:
    type: display.plot
    properties:
      title: Error along the track
      fields: [along]
      labels: [Delay compensated, Delay ignored]
      window: 0 s
  estimate:
    type: display.table
    properties:
      title: Path filter
      fields: [delay, deviation, observable]
      labels: [Delay, Standard deviation, Observable now]

wires:
  - vehicle.gnss_on_arrival -> local.in

  - local.out -> path.gnss
  - vehicle.speed -> path.speed
  - vehicle.imu -> path.imu
  - path.delay -> show_path.in
  - path.delay -> delays.in1
  - path.delay -> estimate.in1
  - path.out -> path_error.estimate
  - vehicle.truth -> path_error.reference
  - path_error.out -> along.in1

  - local.out -> lag.gnss
  - vehicle.speed -> lag.speed
  - vehicle.imu -> lag.imu
  - lag.delay -> show_lag.in
  - lag.delay -> delays.in2

  - local.out -> naive.gnss
  - vehicle.speed -> naive.speed
  - vehicle.imu -> naive.imu
  - naive.out -> naive_error.estimate
  - vehicle.truth -> naive_error.reference
  - naive_error.out -> along.in2
