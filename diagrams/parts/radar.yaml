# A branch of fusion_tree.yaml: a radar that gives objects with velocities, 20 times a second.
tactus: 1
name: Radar

parameters:
  latency: 60 ms

inputs:
  scene: sensor.in
outputs:
  objects: sensor.out

components:
  sensor:
    type: sim.radar
    properties: {rate: 20 Hz, latency: "${latency}"}
    outputs:
      out: {freshness: 200 ms}
