# The vehicle's part of roadside.yaml: what two stations see, and its own pose, give one alert.
tactus: 1
name: Roadside alert

parameters:
  north: [140, 6, -165]  # where the stations stand: x, y, and yaw in degrees
  south: [75, -6, 15]

inputs:
  pose: [from_north.pose, from_south.pose, tracker.pose, alert.pose, map.track1]
  north: from_north.in
  south: from_south.in
outputs:
  alert: alert.out

components:
  from_north:
    type: fusion.roadside_objects
    properties: {place: "${north}"}
  from_south:
    type: fusion.roadside_objects
    properties: {place: "${south}"}
  tracker:
    type: fusion.tracker
    properties: {inputs: 2}
  alert:
    type: fusion.collision_alert
  map:
    type: display.top_view
    properties: {title: Road, tracks: 1, labels: [Vehicle, Seen from the roadside]}
  countdown:
    type: display.plot
    properties: {title: Alert, inputs: 1, fields: [time_to_collision, alert], window: 8 s}

wires:
  - from_north.out -> tracker.in1
  - from_south.out -> tracker.in2
  - tracker.out -> alert.in
  - tracker.out -> map.layer1
  - alert.out -> countdown.in1
