# A branch of fusion_tree.yaml: a lidar whose scans are grouped into objects, 10 times a second.
tactus: 1
name: Lidar

parameters:
  latency: 100 ms

inputs:
  scene: sensor.in
outputs:
  scan: sensor.out
  objects: clusters.out

components:
  sensor:
    type: sim.lidar
    properties: {rate: 10 Hz, latency: "${latency}"}
  clusters:
    type: fusion.scan_objects
    deadline: 20 ms
    outputs:
      out: {rate: 10 Hz, freshness: 300 ms}

wires:
  - sensor.out -> clusters.in
