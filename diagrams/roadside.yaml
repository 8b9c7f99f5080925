# A vehicle speeds up towards a car that is crawling along. Two roadside stations see that car with
# their radars, and the vehicle raises an alert. Each of the three is a host, and records its own file;
# roadside_replay.yaml plays them together.
#
#   tactus run diagrams/roadside.yaml --spawn-hosts --record 'road-{host}.mcap'
#   tactus-studio --attach roadside
tactus: 1
name: Roadside

parameters:
  duration: 8 s
  north: [140, 6, -165]  # where the stations stand: x, y, and yaw in degrees
  south: [75, -6, 15]
  traffic: ["car x=98 y=0.6 speed=2"]

components:
  car:
    type: sim.vehicle
    host: vehicle
    properties: {route: highway, duration: "${duration}", truth_rate: 50 Hz}
  north_view:
    type: sim.scene
    host: north
    properties: {place: "${north}", obstacles: "${traffic}", duration: "${duration}"}
  north_radar:
    type: sim.radar
    host: north
  south_view:
    type: sim.scene
    host: south
    properties: {place: "${south}", obstacles: "${traffic}", duration: "${duration}"}
  south_radar:
    type: sim.radar
    host: south
  warning:
    type: ./parts/roadside_alert.yaml
    host: vehicle
    properties: {north: "${north}", south: "${south}"}
  show:
    type: core.print
    properties: {fields: [alert, time_to_collision], every: 250 ms, decimals: 2}

wires:
  - north_view.out -> north_radar.in
  - south_view.out -> south_radar.in
  - car.truth -> warning.pose
  - north_radar.out -> warning.north
  - south_radar.out -> warning.south
  - warning.alert -> show.in
