tactus: 1
name: Smoothed square wave
packages: [build]              # where the built package is, relative to this file
components:
  wave:
    type: core.signal
    properties: {shape: square, rate: 20 Hz, frequency: 2 Hz, count: 20}
  smooth:
    type: @name@.smooth
    properties: {weight: 0.5}
  show:
    type: core.print
wires:
  - wave.out -> smooth.in
  - smooth.out -> show.in
