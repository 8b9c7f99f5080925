# Fuses a drive whose speed comes from raw CAN frames, and writes wheels.csv and filtered.csv.
# It is set up for the Toyota RAV4 of comma.ai's comma2k19 data set: for your vehicle, change the
# DBC, the names of the signals, the chassis and the IMU's axes.
#
#   tactus run diagrams/can_drive.yaml --offline --set drive=comma2k19_highway --set out=result
tactus: 1
name: Drive with raw CAN

parameters:
  drive: drive   # a folder with can_raw.csv, gnss.csv and imu.csv
  out: result    # a folder

components:
  frames:
    type: can.log_reader
    properties: {file: "${drive}/can_raw.csv"}
  decoder:
    type: can.dbc_decoder
    properties:
      dbc: comma2k19.dbc
      wheels: {front_left: FrontLeft, front_right: FrontRight, rear_left: RearLeft, rear_right: RearRight}
  odometry:
    type: can.ackermann
    properties: {wheelbase: 2.66 m, track: 1.57 m, speed_from: rear}   # the front wheels drive

  gnss:
    type: io.csv_reader
    properties: {file: "${drive}/gnss.csv", type: gnss_fix}
  local:
    type: gnss.to_local
  imu:
    type: io.csv_reader
    properties:
      file: "${drive}/imu.csv"
      type: imu
      columns: {accel.x: ax, accel.y: ay, accel.z: az, gyro.x: gx, gyro.y: gy, gyro.z: gz}
  mounting:
    type: fusion.imu_mounting
    properties: {axes: FRD}

  ekf:
    type: fusion.vehicle_ekf
    properties: {rate: 20 Hz, estimate_latency: true}
  geodetic:
    type: gnss.to_geodetic

  wheels:
    type: io.csv_writer
    properties:
      file: "${out}/wheels.csv"
      columns: {fl_mps: front_left, fr_mps: front_right, rl_mps: rear_left, rr_mps: rear_right}
  filtered:
    type: io.csv_writer
    properties:
      file: "${out}/filtered.csv"
      columns: {lat_deg: lat, lon_deg: lon, speed_mps: speed}

wires:
  - {from: frames.out, to: decoder.in, reader: never_skipping}
  - {from: decoder.wheels, to: wheels.in, reader: never_skipping}
  - {from: decoder.wheels, to: odometry.in, reader: never_skipping}
  - {from: odometry.out, to: ekf.speed, reader: never_skipping}
  - {from: gnss.out, to: local.in, reader: never_skipping}
  - {from: local.out, to: ekf.gnss, reader: never_skipping}
  - {from: imu.out, to: mounting.in, reader: never_skipping}
  - {from: mounting.out, to: ekf.imu, reader: never_skipping}
  - {from: ekf.out, to: geodetic.in, reader: never_skipping}
  - local.origin -> geodetic.origin
  - {from: geodetic.out, to: filtered.in, reader: never_skipping}
