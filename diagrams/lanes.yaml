# Finds the lane in an image or a video, shows it, and writes one row for each frame.
#
#   tactus run diagrams/lanes.yaml --offline --set file=road.mp4 --set horizon_px=307 --set out=lanes.csv
tactus: 1
name: Lanes

parameters:
  file: road.mp4
  horizon_px: 0          # the row at which a straight road vanishes; 0 takes the optical centre
  camera: ""             # a calibration file, if there is one
  camera_height_m: 1.25  # above the road
  out: lanes.csv

components:
  frames:
    type: vision.reader
    properties: {file: "${file}"}
  detector:
    type: vision.lane_detector
    properties: {horizon: "${horizon_px}", height: "${camera_height_m}", calibration: "${camera}"}
  road:
    type: display.image
    properties: {title: Road, overlays: 1}
  table:
    type: io.csv_writer
    properties:
      file: "${out}"
      columns:  # after time_s
        valid: valid
        offset_m: offset  # left of the lane's centre
        left_x0_px: left.x0
        left_y0_px: left.y0
        left_x1_px: left.x1
        left_y1_px: left.y1
        right_x0_px: right.x0
        right_y0_px: right.y0
        right_x1_px: right.x1
        right_y1_px: right.y1
        width_m: width

wires:
  - {from: frames.out, to: detector.in, reader: never_skipping}
  - frames.out -> road.in
  - detector.out -> road.overlay1
  - {from: detector.out, to: table.in, reader: never_skipping}
