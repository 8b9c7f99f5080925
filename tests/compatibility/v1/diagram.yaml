# A diagram in version 1 of the format. recording.mcap is a run of it.
tactus: 1
name: Kept
description: Uses each key of the format
parameters:
  rate: 10 Hz
packages: [script.py]
seed: 7
components:
  tyre:
    type: kept.sensor
    properties: {rate: "${rate}", side: right}
    outputs:
      out: {buffer: 16, rate: 10 Hz, sample_size: 1 KiB, freshness: 1 s, cached: true}
      picture: {subsampling: 2, compression: lz4, encrypted: false}
    thread: front
    on_error: restart
  leak: {type: kept.leak, properties: {over: 500 ms}, deadline: 1 s, thread: front}
  label: {type: script.label, host: master}
  spare: {type: core.gain, enabled: false, priority: 10, cpu: 0}
  end: {type: core.sink}
wires:
  - {from: tyre.out, to: leak.in, reader: never_skipping, buffer: 32}
  - leak.out -> label.in
  - leak.out -> spare.in
  - {from: tyre.picture, to: label.picture, reader: sampling, subsampling: 1}
  - label.out -> end.in
outputs:
  words: label.out
layout:
  tyre: [0, 0]
