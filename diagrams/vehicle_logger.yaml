# Records a GNSS receiver, a CAN bus and a camera until it is stopped. Each start takes a new name,
# a sensor that is unplugged is picked up again, and after a power cut the file plays as it is.
#
#   tactus run diagrams/vehicle_logger.yaml --set gnss_port=/dev/ttyACM0 --set use_camera=false
#   tactus run diagrams/vehicle_logger.yaml --offline --replay drives/drive.mcap --set out=again.mcap
tactus: 1
name: Vehicle logger

parameters:
  out: drives/drive.mcap    # then drive-2.mcap, drive-3.mcap...
  use_gnss: true
  gnss_port: /dev/ttyUSB0   # or better, its name under /dev/serial/by-id
  gnss_baud: 115200
  gnss_latency: 0 ms        # from a fix's instant to its first sentence
  use_can: true
  can_interface: can0       # bring it up first: sudo ip link set can0 up type can bitrate 500000
  use_camera: true
  camera_device: /dev/video0

components:
  gnss_port:
    type: io.serial
    enabled: ${use_gnss}
    on_error: disable
    properties: {device: "${gnss_port}", baud: "${gnss_baud}"}
  gnss:
    type: gnss.nmea
    enabled: ${use_gnss}
    properties: {latency: "${gnss_latency}"}
  can:
    type: can.socket
    enabled: ${use_can}
    on_error: disable
    properties: {interface: "${can_interface}"}
  camera:
    type: vision.camera
    enabled: ${use_camera}
    on_error: disable
    properties: {device: "${camera_device}"}
  jpeg:
    type: vision.jpeg_encoder
    enabled: ${use_camera}
    on_error: restart

  recorder:
    type: record.recorder
    properties:
      file: "${out}"
      if_exists: number
      split_time: 5 min
      # The camera's frames are under the camera's name, so that --replay stands in for it.
      names: [/gnss_port/out, /gnss/out, /can/out, /camera/out]
  position:
    type: core.print
    enabled: ${use_gnss}
    properties: {fields: [lat, lon, quality, satellites], every: 10 s}

wires:
  - gnss_port.out -> gnss.in
  - camera.out -> jpeg.in
  - gnss_port.out -> recorder.in1  # raw, for a better decoder later
  - gnss.out -> recorder.in2
  - can.out -> recorder.in3
  - jpeg.out -> recorder.in4
  - gnss.out -> position.in
