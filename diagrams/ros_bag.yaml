# Fuses a robot's IMU, wheel odometry and GNSS fixes from a ROS 1 bag or a ROS 2 MCAP file, and
# writes the track to filtered.csv. The defaults fit the Clearpath Husky in robot_localization's
# test1.bag.
#
#   tactus run diagrams/ros_bag.yaml --offline --set file=husky.bag --set out=result
tactus: 1
name: ROS bag

parameters:
  file: husky.bag
  imu: /imu/data        # sensor_msgs/Imu
  odometry: /husky_velocity_controller/odom  # nav_msgs/Odometry
  fix: /fix             # sensor_msgs/NavSatFix
  imu_axes: RUB         # where the IMU's x, y and z point: Forward, Back, Left, Right, Up, Down
  out: result           # a folder

components:
  bag:
    type: record.player
    properties:
      file: "${file}"
      streams: {imu: "${imu}", odometry: "${odometry}", fix: "${fix}"}
      types: {imu: imu, odometry: pose, fix: gnss_fix}
  local:
    type: gnss.to_local
  mounting:
    type: fusion.imu_mounting
    properties: {axes: "${imu_axes}"}
  speed:
    type: fusion.odometry_speed
  ekf:
    type: fusion.vehicle_ekf
    properties: {rate: 20 Hz, signed_speed: true}
  geodetic:
    type: gnss.to_geodetic
  filtered:
    type: io.csv_writer
    properties:
      file: "${out}/filtered.csv"
      columns: {lat_deg: lat, lon_deg: lon, speed_mps: speed, heading_deg: heading}

wires:
  - bag.fix -> local.in
  - bag.imu -> mounting.in
  - bag.odometry -> speed.in
  - local.out -> ekf.gnss
  - mounting.out -> ekf.imu
  - speed.out -> ekf.speed
  - ekf.out -> geodetic.in
  - local.origin -> geodetic.origin
  - geodetic.out -> filtered.in
