# Fuses a recorded drive into one track. filtered.csv has it as it was known at each instant, and
# smoothed.csv in the light of the whole drive. offsets.csv has the sensors' errors, smoothed.
#
#   tactus run diagrams/drive.yaml --offline --set drive=my_drive --set imu_axes=RFU --set out=result
tactus: 1
name: Recorded drive

parameters:
  drive: drive             # a folder with gnss.csv, and with imu.csv and can_speed.csv if you have them
  imu_axes: FLU            # where the IMU's x, y and z point: Forward, Back, Left, Right, Up, Down
  estimate_latency: false  # learn how late the fixes are stamped
  out: result              # a folder

components:
  gnss:
    type: io.csv_reader
    properties: {file: "${drive}/gnss.csv", type: gnss_fix}
  imu:
    type: io.csv_reader
    properties:
      file: "${drive}/imu.csv"
      type: imu
      optional: true
      columns:
        accel.x: ax_mps2
        accel.y: ay_mps2
        accel.z: az_mps2
        gyro.x: gx_radps
        gyro.y: gy_radps
        gyro.z: gz_radps
      missing_columns: ignore
  speed:
    type: io.csv_reader
    properties: {file: "${drive}/can_speed.csv", type: speed, optional: true}

  # The filter works in metres from the first fix, and in the vehicle's axes.
  local:
    type: gnss.to_local
  mounting:
    type: fusion.imu_mounting
    properties: {axes: "${imu_axes}"}
  ekf:
    type: fusion.vehicle_ekf
    properties: {rate: 20 Hz, estimate_latency: "${estimate_latency}"}
  geodetic:
    type: gnss.to_geodetic
  smoothed_geodetic:
    type: gnss.to_geodetic

  filtered:
    type: io.csv_writer
    properties:
      file: "${out}/filtered.csv"
      columns:
        lat_deg: lat
        lon_deg: lon
        alt_m: alt
        speed_mps: speed
        bearing_deg: bearing
        heading_deg: heading
        std_east_m: std_east
        std_north_m: std_north
  smoothed:
    type: io.csv_writer
    properties:
      file: "${out}/smoothed.csv"
      columns:
        lat_deg: lat
        lon_deg: lon
        alt_m: alt
        speed_mps: speed
        bearing_deg: bearing
        heading_deg: heading
        std_east_m: std_east
        std_north_m: std_north
  offsets:
    type: io.csv_writer
    properties: {file: "${out}/offsets.csv"}

# Files can wait, so no wire skips a sample, however fast a live run is played.
wires:
  - {from: gnss.out, to: local.in, reader: never_skipping}
  - {from: imu.out, to: mounting.in, reader: never_skipping}
  - {from: local.out, to: ekf.gnss, reader: never_skipping}
  - {from: mounting.out, to: ekf.imu, reader: never_skipping}
  - {from: speed.out, to: ekf.speed, reader: never_skipping}
  - {from: ekf.out, to: geodetic.in, reader: never_skipping}
  - local.origin -> geodetic.origin
  - {from: geodetic.out, to: filtered.in, reader: never_skipping}
  - {from: ekf.smoothed, to: smoothed_geodetic.in, reader: never_skipping}
  - local.origin -> smoothed_geodetic.origin
  - {from: smoothed_geodetic.out, to: smoothed.in, reader: never_skipping}
  - {from: ekf.smoothed_offsets, to: offsets.in, reader: never_skipping}
