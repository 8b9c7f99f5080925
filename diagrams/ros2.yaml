# Publishes a simulated vehicle's sensors to ROS 2, and takes its speed in m/s from /target_speed.
#
#   tactus run diagrams/ros2.yaml
#   tactus run diagrams/ros2.yaml --set interface=eth0 --set domain=7    # nodes on other machines
tactus: 1
name: ROS 2

parameters:
  domain: 0       # the nodes' ROS_DOMAIN_ID
  interface: ""   # without one, nothing leaves this machine

components:
  target_speed:
    type: net.ros_subscriber
    properties:
      topic: /target_speed
      message: std_msgs/msg/Float64
      domain: "${domain}"
      interface: "${interface}"
  car:
    type: sim.vehicle
  imu:
    type: net.ros_publisher
    properties: {topic: /imu, frame: base_link, domain: "${domain}", interface: "${interface}"}
  fix:
    type: net.ros_publisher
    properties: {topic: /fix, frame: base_link, domain: "${domain}", interface: "${interface}"}
  odometry:
    type: net.ros_publisher
    properties: {topic: /odom, frame: map, domain: "${domain}", interface: "${interface}"}

wires:
  - target_speed.out -> car.target_speed
  - car.imu -> imu.in
  - car.gnss -> fix.in
  - car.truth -> odometry.in
