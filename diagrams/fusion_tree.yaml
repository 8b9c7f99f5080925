# A fusion tree. Sub-diagrams for a radar, a lidar and ultrasonics, each with its own rate, latency
# and freshness, feed one tracker and a collision alert. The car passes parked and oncoming cars
# and a pedestrian with no alert, turns left, and at 21 s brakes late behind a car that waits.
#
#   tactus-studio diagrams/fusion_tree.yaml --run
#   tactus run diagrams/fusion_tree.yaml --offline --set radar.latency=400ms  # a stale radar
tactus: 1
name: Fusion tree

components:
  car:
    type: sim.vehicle
    properties: {route: town, duration: 28 s}
  scene:
    type: sim.scene
    properties:
      forward: 3.6 m  # the sensors are in the front bumper
      obstacles:
        - car x=70.5 y=89.9 yaw=90
        - car x=22 y=-3.2
        - car x=29 y=-3.2
        - car x=70 y=3.5 yaw=180 speed=8
        - pedestrian x=48 y=-3 yaw=90 speed=1.4 start=1
        - truck x=82 y=4 yaw=45
        - car x=73.7 y=40 yaw=90

  radar: {type: ./parts/radar.yaml}
  lidar: {type: ./parts/lidar.yaml}
  ultrasonics: {type: ./parts/ultrasonics.yaml}

  tracker:
    type: fusion.tracker
    properties: {inputs: 3}
    deadline: 20 ms
    outputs:
      out: {freshness: 100 ms}
  alert:
    type: fusion.collision_alert
    properties: {front: 0 m}
    deadline: 10 ms

  show:
    type: core.print
    properties: {label: ahead, fields: [alert, blind, time_to_collision], every: 1 s, decimals: 1}
  around:
    type: display.top_view
    properties:
      title: Obstacles
      tracks: 1
      layers: 2
      labels: [Car, Tracks, Lidar]
      follow: true
      span: 70 m
  urgency:
    type: display.plot
    properties:
      title: Time to collision
      inputs: 1
      fields: [time_to_collision, alert]
      labels: [Time left, Alert]
      window: 28 s
      y_range: [0, 5]
  ages:
    type: display.plot
    properties:
      title: Age of each sensor's newest sample
      inputs: 1
      fields: [values.0, values.1, values.2]
      labels: [Radar, Lidar, Ultrasonics]
      window: 2 s
      y_range: [0, 0.3]

wires:
  - car.truth -> scene.pose
  - scene.out -> radar.scene
  - scene.out -> lidar.scene
  - scene.out -> ultrasonics.scene

  - radar.objects -> tracker.in1
  - lidar.objects -> tracker.in2
  - ultrasonics.objects -> tracker.in3
  # The true motion stands in for a filter's pose: only its speed and yaw rate are used.
  - {from: scene.viewer, to: tracker.pose, subsampling: 2}
  - {from: scene.viewer, to: alert.pose, reader: sampling}
  - tracker.out -> alert.in

  - alert.out -> show.in
  - scene.viewer -> around.track1
  - tracker.out -> around.layer1
  - lidar.scan -> around.layer2
  - alert.out -> urgency.in1
  - tracker.ages -> ages.in1
