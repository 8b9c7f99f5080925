# A sine wave whose amplitude you set with a slider, and to which a button adds noise. It runs until
# you stop it.
#
#   tactus-studio diagrams/controls.yaml --run
tactus: 1
name: Controls

components:
  wave:
    type: core.signal
    properties: {shape: sine, frequency: 0.4 Hz}
  amplitude:
    type: display.slider
    properties: {title: Amplitude, value: 6, max: 10, step: 0.1, unit: V}
  scaled:
    type: core.arithmetic
    properties: {operation: multiply, trigger: a}

  noise:
    type: core.signal
    properties: {shape: noise, amplitude: 0.5}
  disturb:
    type: display.button
    properties: {title: Noise, label: Noise on or off, toggle: true}
  gated:
    type: core.arithmetic
    properties: {operation: multiply, trigger: a}
  sum:
    type: core.arithmetic

  plot:
    type: display.plot
    properties: {title: Signal, labels: [Clean, Output], y_range: [-12, 12]}
  gauge:
    type: display.gauge
    properties: {title: Output, min: -12, max: 12, normal: [-8, 8], unit: V}
  table:
    type: display.table
    properties: {title: Values, inputs: 3, labels: [Amplitude, Noise, Output]}

wires:
  - wave.out -> scaled.a
  - amplitude.out -> scaled.b
  - noise.out -> gated.a
  - disturb.out -> gated.b
  - scaled.out -> sum.a
  - gated.out -> sum.b

  - scaled.out -> plot.in1
  - sum.out -> plot.in2
  - sum.out -> gauge.in
  - amplitude.out -> table.in1
  - gated.out -> table.in2
  - sum.out -> table.in3
