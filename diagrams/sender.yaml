# Sends a simulated drive to receiver.yaml. Start them in any order, in two terminals.
#
#   tactus run diagrams/sender.yaml
#   tactus run diagrams/sender.yaml --set interface=eth0 --set keys=site.keys    # to other machines
tactus: 1
name: Sender

parameters:
  interface: ""   # without one, nothing leaves this machine
  keys: ""        # a file from 'tactus keys'

components:
  car:
    type: sim.vehicle
  camera:
    type: sim.camera
  send_pose:
    type: net.sender
    properties: {topic: /car/pose, interface: "${interface}", keys: "${keys}"}
  send_image:
    type: net.sender
    properties:
      topic: /car/image
      interface: "${interface}"
      keys: "${keys}"
      delivery: best_effort
      compression: zstd

wires:
  - car.truth -> send_pose.in
  - car.truth -> camera.pose
  - car.lane -> camera.lane
  - camera.out -> send_image.in
