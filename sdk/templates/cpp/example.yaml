tactus: 1
name: A square wave through @name@.smooth
packages: [build]              # where the built package is, relative to this file
components:
  wave:
    type: core.signal
    properties: {shape: square, rate: 20 Hz, frequency: 2 Hz, count: 20}
  mine:
    type: @name@.smooth
    properties: {weight: 0.5}
  show:
    type: core.print
wires:
  - wave.out -> mine.in
  - mine.out -> show.in
