# A branch of fusion_tree.yaml: a fan of five ultrasonic sensors for the last 5 m, 25 times a second.
tactus: 1
name: Ultrasonics

parameters:
  latency: 20 ms

inputs:
  scene: sensor.in
outputs:
  scan: sensor.out
  objects: clusters.out

components:
  sensor:
    type: sim.ultrasonic
    properties: {rate: 25 Hz, latency: "${latency}"}
  clusters:
    type: fusion.scan_objects
    deadline: 10 ms
    outputs:
      out: {rate: 25 Hz, freshness: 100 ms}

wires:
  - sensor.out -> clusters.in
