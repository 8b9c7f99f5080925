# Shows what sender.yaml sends, until it is stopped.
#
#   tactus run diagrams/receiver.yaml
#   tactus-studio diagrams/receiver.yaml --run
tactus: 1
name: Receiver

parameters:
  interface: ""   # such as eth0, if the sender is on another machine
  keys: ""        # a copy of the sender's

components:
  pose:
    type: net.receiver
    properties: {topic: /car/pose, type: pose, interface: "${interface}", keys: "${keys}"}
  image:
    type: net.receiver
    properties: {topic: /car/image, type: image, interface: "${interface}", keys: "${keys}"}
  position:
    type: core.print
    properties: {fields: [position.x, position.y, yaw], every: 1 s, decimals: 2}
  road:
    type: display.image

wires:
  - pose.out -> position.in
  - image.out -> road.in
