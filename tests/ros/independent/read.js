// node read.js RECORDING VALUES
// Decodes the recording and checks it against VALUES: lines of topic, Tactus's path and value.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

import rosmsg from "@foxglove/rosmsg";
import serialization from "@foxglove/rosmsg2-serialization";
import { McapIndexedReader } from "@mcap/core";

const diagonal = (matrix) => ({ x: matrix[0], y: matrix[4], z: matrix[8] });

function points(cloud) {
  const data = new DataView(cloud.data.buffer, cloud.data.byteOffset, cloud.data.byteLength);
  assert.equal(cloud.row_step * cloud.height, data.byteLength);
  const value = (i, field) => {
    assert.deepEqual([field.datatype, field.count], [7, 1]);
    return [field.name, data.getFloat32(i * cloud.point_step + field.offset, !cloud.is_bigendian)];
  };
  return Array.from({ length: cloud.width * cloud.height }, (_, i) =>
    Object.fromEntries(cloud.fields.map((field) => value(i, field))),
  );
}

const tyre = ({ pressure_abs, ...rest }) => ({ ...rest, "Pressure (abs)": pressure_abs });

// From each message to the shape of the Tactus type, where the two differ.
const shapes = {
  "std_msgs/msg/String": (m) => ({ text: [...m.data] }),
  "sensor_msgs/msg/Imu": (m) => ({
    accel: m.linear_acceleration,
    gyro: m.angular_velocity,
    orientation: m.orientation,
    accel_variance: diagonal(m.linear_acceleration_covariance),
    gyro_variance: diagonal(m.angular_velocity_covariance),
    orientation_variance: diagonal(m.orientation_covariance),
  }),
  "sensor_msgs/msg/Image": ({ width, height, step, encoding, data }) => {
    const format = ["mono8", "mono16", "rgb8", "bgr8", "rgba8", "bgra8"].indexOf(encoding);
    return { width, height, stride: step, format, data };
  },
  "sensor_msgs/msg/PointCloud2": (m) => ({ rows: m.height, points: points(m) }),
  "sensor_msgs/msg/LaserScan": (m) => {
    const { angle_max, angle_increment, time_increment, ranges, intensities, ...rest } = m;
    assert.equal(angle_max, m.angle_min + (ranges.length - 1) * angle_increment);
    const beams = Array.from(ranges, (range, i) => ({ range, intensity: intensities[i] }));
    return { ...rest, angle_step: angle_increment, time_step: time_increment, beams };
  },
  "tactus_msgs/msg/DemoTruck": ({ header_2, field_4_doors, load_2, spares, tyres, ...rest }) => ({
    ...rest,
    header: header_2,
    "4 doors": field_4_doors,
    LOAD: load_2,
    spares: spares.map(tyre),
    tyres: tyres.map(tyre),
  }),
};

// What ROS users expect to find, and Tactus's values do not show.
const conventions = {
  "/unknown_imu": (m) => {
    assert.equal(m.orientation_covariance[0], -1);
    assert.deepEqual([...m.angular_velocity_covariance], Array(9).fill(0));
  },
  "/jpeg": (m) => assert.deepEqual([m.format, ...m.data], ["jpeg", 0xff, 0xd8, 0xff]),
};

function flatten(value, path, into) {
  if (typeof value !== "object") {
    into[path.join(".")] = String(typeof value === "boolean" ? Number(value) : value);
  } else {
    for (const [key, item] of Object.entries(value)) flatten(item, [...path, key], into);
  }
  return into;
}

function decode(schema, data) {
  assert.equal(schema.encoding, "ros2msg");
  assert.match(schema.name, /^[a-z_]+\/msg\/[A-Z][A-Za-z0-9]*$/);
  const definitions = rosmsg.parse(new TextDecoder().decode(schema.data), { ros2: true });
  for (const field of definitions.flatMap((message) => message.definitions)) {
    assert.match(field.name, /^[a-z][a-z0-9]*(_[a-z0-9]+)*$/);
  }
  const reader = new serialization.MessageReader(definitions);
  const message = reader.readMessage(data);
  assert.equal(reader.lastReadHadTrailingBytes(), false, schema.name);
  return message;
}

const [file, values] = process.argv.slice(2).map((path) => readFileSync(path));
const expected = {};
for (const line of values.toString().trimEnd().split("\n")) {
  const [topic, path, value] = line.split("\t");
  (expected[topic] ??= {})[path] = value;
}

const recording = await McapIndexedReader.Initialize({
  readable: {
    size: async () => BigInt(file.length),
    read: async (offset, size) => file.subarray(Number(offset), Number(offset + size)),
  },
});
let count = 0;
for await (const { channelId, publishTime, data } of recording.readMessages()) {
  const { topic, schemaId, messageEncoding, metadata } = recording.channelsById.get(channelId);
  const schema = recording.schemasById.get(schemaId);
  assert.equal(messageEncoding, "cdr");
  assert.match(metadata.get("offered_qos_profiles"), /^- history: /);

  const { header, ...message } = decode(schema, data);
  const isScalar = schema.name.startsWith("std_msgs/");
  if (!isScalar) {
    assert.equal(BigInt(header.stamp.sec) * 10n ** 9n + BigInt(header.stamp.nanosec), publishTime);
  }
  if (topic in conventions) {
    conventions[topic](message);
  } else {
    const shape = shapes[schema.name] ?? ((m) => (isScalar ? { value: m.data } : m));
    assert.deepEqual(flatten(shape(message), [topic], {}), flatten(expected[topic], [topic], {}));
  }
  count += 1;
}
console.log(`${count} streams agree`);
