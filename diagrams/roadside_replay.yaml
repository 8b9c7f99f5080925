# Plays the three files that the hosts of roadside.yaml have recorded, in step, into the same alert.
#
#   tactus run diagrams/roadside_replay.yaml --offline --set files=road
tactus: 1
name: Roadside, replayed

parameters:
  files: road  # what their names begin with

components:
  vehicle:
    type: record.player
    properties: {file: "${files}-vehicle.mcap", streams: {pose: /car/truth}, types: {pose: pose}}
  north:
    type: record.player
    properties: {file: "${files}-north.mcap", streams: {out: /north_radar/out}, types: {out: objects}}
  south:
    type: record.player
    properties: {file: "${files}-south.mcap", streams: {out: /south_radar/out}, types: {out: objects}}
  warning:
    type: ./parts/roadside_alert.yaml
  show:
    type: core.print
    properties: {fields: [alert, time_to_collision], every: 250 ms, decimals: 2}

wires:
  - vehicle.pose -> warning.pose
  - north.out -> warning.north
  - south.out -> warning.south
  - warning.alert -> show.in
