# Shows a camera, and beside it a small grey copy as a detector might take it. It waits for the
# camera to be plugged in, and runs until you stop it.
#
#   tactus-studio diagrams/camera.yaml --run
tactus: 1
name: Camera

parameters:
  device: /dev/video0

components:
  camera:
    type: vision.camera
    properties: {device: "${device}"}
  decode:
    type: vision.jpeg_decoder
  grey:
    type: vision.convert
    properties: {format: mono8}
  small:
    type: vision.resize
    properties: {width: 320}
  live:
    type: display.image
    properties: {title: Camera}
  processed:
    type: display.image
    properties: {title: Small and grey}

wires:
  - camera.out -> live.in
  - camera.out -> decode.in
  - decode.out -> grey.in
  - grey.out -> small.in
  - small.out -> processed.in
