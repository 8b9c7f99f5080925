// Stands in for a ROS 2 node on Fast DDS, with no code of Tactus. For a minute at most, on loopback
// alone, it publishes /node/imu and /node/image, and prints /tactus/imu and /tactus/image.
#include <array>
#include <iostream>
#include <thread>

#include <fastcdr/Cdr.h>
#include <fastdds/dds/domain/DomainParticipant.hpp>
#include <fastdds/dds/domain/DomainParticipantFactory.hpp>
#include <fastdds/dds/publisher/DataWriter.hpp>
#include <fastdds/dds/publisher/Publisher.hpp>
#include <fastdds/dds/subscriber/DataReader.hpp>
#include <fastdds/dds/subscriber/SampleInfo.hpp>
#include <fastdds/dds/subscriber/Subscriber.hpp>
#include <fastdds/rtps/transport/UDPv4TransportDescriptor.h>

namespace {

namespace fast = eprosima::fastdds::dds;
namespace rtps = eprosima::fastrtps::rtps;
using eprosima::fastcdr::Cdr;

struct Header {
  std::int32_t sec = 0;
  std::uint32_t nanosec = 0;
  std::string frame_id{};
};

struct Imu {
  static constexpr const char* name = "sensor_msgs::msg::dds_::Imu_";
  Header header{};
  std::array<double, 4> orientation{};
  std::array<double, 9> orientation_covariance{};
  std::array<double, 3> angular_velocity{};
  std::array<double, 9> angular_velocity_covariance{};
  std::array<double, 3> linear_acceleration{};
  std::array<double, 9> linear_acceleration_covariance{};

  auto fields() {
    return std::tie(header.sec, header.nanosec, header.frame_id, orientation,
                    orientation_covariance, angular_velocity, angular_velocity_covariance,
                    linear_acceleration, linear_acceleration_covariance);
  }
};

struct Image {
  static constexpr const char* name = "sensor_msgs::msg::dds_::Image_";
  Header header{};
  std::uint32_t height = 0;
  std::uint32_t width = 0;
  std::string encoding{};
  std::uint8_t is_bigendian = 0;
  std::uint32_t step = 0;
  std::vector<std::uint8_t> data{};

  auto fields() {
    return std::tie(header.sec, header.nanosec, header.frame_id, height, width, encoding,
                    is_bigendian, step, data);
  }
};

template <class Message>
class Support : public fast::TopicDataType {
public:
  Support() {
    setName(Message::name);
    m_typeSize = most_bytes;
    m_isGetKeyDefined = false;
    auto_fill_type_object(false);
    auto_fill_type_information(false);
  }

  bool serialize(void* message, rtps::SerializedPayload_t* payload) override {
    eprosima::fastcdr::FastBuffer buffer{reinterpret_cast<char*>(payload->data), payload->max_size};
    Cdr cdr{buffer, Cdr::LITTLE_ENDIANNESS, Cdr::DDS_CDR};
    cdr.serialize_encapsulation();
    std::apply([&](auto&... field) { (cdr << ... << field); },
               static_cast<Message*>(message)->fields());
    payload->encapsulation = CDR_LE;
    payload->length = static_cast<std::uint32_t>(cdr.getSerializedDataLength());
    return true;
  }

  bool deserialize(rtps::SerializedPayload_t* payload, void* message) override {
    eprosima::fastcdr::FastBuffer buffer{reinterpret_cast<char*>(payload->data), payload->length};
    Cdr cdr{buffer, Cdr::DEFAULT_ENDIAN, Cdr::DDS_CDR};
    cdr.read_encapsulation();
    std::apply([&](auto&... field) { (cdr >> ... >> field); },
               static_cast<Message*>(message)->fields());
    return true;
  }

  std::function<std::uint32_t()> getSerializedSizeProvider(void* /*message*/) override {
    return [] { return most_bytes; };
  }
  void* createData() override { return new Message; }
  void deleteData(void* message) override { delete static_cast<Message*>(message); }
  bool getKey(void* /*message*/, rtps::InstanceHandle_t* /*key*/, bool /*md5*/) override {
    return false;
  }

private:
  static constexpr std::uint32_t most_bytes = 300'000;
};

/// One transport, which knows only 127.0.0.1. Naming a unicast locator turns multicast off.
fast::DomainParticipantQos loopback_only() {
  const auto udp = std::make_shared<eprosima::fastdds::rtps::UDPv4TransportDescriptor>();
  udp->interfaceWhiteList = {"127.0.0.1"};
  rtps::Locator_t here;
  rtps::IPLocator::setIPv4(here, "127.0.0.1");
  fast::DomainParticipantQos qos;
  qos.transport().use_builtin_transports = false;
  qos.transport().user_transports = {udp};
  qos.wire_protocol().builtin.metatrafficUnicastLocatorList.push_back(here);
  qos.wire_protocol().builtin.initialPeersList.push_back(here);
  return qos;
}

/// ROS 2's default profile.
template <class Qos>
Qos reliable_and_volatile() {
  Qos qos;
  qos.reliability().kind = fast::RELIABLE_RELIABILITY_QOS;
  qos.durability().kind = fast::VOLATILE_DURABILITY_QOS;
  qos.history().depth = 10;
  qos.data_sharing().off();
  return qos;
}

template <class Message>
struct Ends {
  Ends(fast::DomainParticipant& participant, const std::string& name) {
    fast::TypeSupport{new Support<Message>}.register_type(&participant);
    const auto topic = [&](const std::string& prefix) {
      return participant.create_topic(prefix + name, Message::name, fast::TOPIC_QOS_DEFAULT);
    };
    writer =
        participant.create_publisher(fast::PUBLISHER_QOS_DEFAULT)
            ->create_datawriter(topic("rt/node/"), reliable_and_volatile<fast::DataWriterQos>());
    reader =
        participant.create_subscriber(fast::SUBSCRIBER_QOS_DEFAULT)
            ->create_datareader(topic("rt/tactus/"), reliable_and_volatile<fast::DataReaderQos>());
  }

  void exchange(Message& own) const {
    writer->write(&own);
    Message theirs;
    fast::SampleInfo info;
    while (reader->take_next_sample(&theirs, &info) == ReturnCode_t::RETCODE_OK) {
      if (!info.valid_data) continue;
      std::cout << Message::name;
      std::apply([](auto&... field) { (print(field), ...); }, theirs.fields());
      std::cout << '\n' << std::flush;
    }
  }

  template <class T>
  static void print(const T& field) {
    if constexpr (std::is_arithmetic_v<T>) {
      std::cout << ' ' << +field;
    } else if constexpr (std::is_same_v<T, std::string>) {
      std::cout << ' ' << field;
    } else if constexpr (std::is_same_v<T, std::vector<std::uint8_t>>) {
      std::uint32_t hash = 0;
      for (const std::uint8_t byte : field) hash = hash * 31 + byte;
      std::cout << ' ' << field.size() << " #" << hash;
    } else {
      for (const double value : field) std::cout << ' ' << value;
    }
  }

  fast::DataWriter* writer;
  fast::DataReader* reader;
};

}  // namespace

int main(int count, char** arguments) try {
  if (count != 2) throw std::runtime_error("usage: fast_dds_node DOMAIN");
  auto* factory = fast::DomainParticipantFactory::get_instance();
  auto* participant = factory->create_participant(std::stoi(arguments[1]), loopback_only());
  if (participant == nullptr) throw std::runtime_error("no participant");
  const Ends<Imu> imus{*participant, "imu"};
  const Ends<Image> images{*participant, "image"};

  Imu imu{{1'700'000'000, 123'456'789, "imu_link"},
          {0, 0, 0.6, 0.8},
          {0.01, 0, 0, 0, 0.02, 0, 0, 0, 0.03},
          {0.1, 0.2, 0.3},
          {},
          {1.5, -2.5, 9.81},
          {4, 0, 0, 0, 5, 0, 0, 0, 6}};
  Image image{{1'700'000'001, 5, "camera"}, 201, 321, "rgb8", 0, 963};
  image.data.resize(std::size_t{image.step} * image.height);
  for (std::size_t i = 0; i < image.data.size(); ++i)
    image.data[i] = static_cast<std::uint8_t>(i % 251);

  for (int round = 0; round < 1200; ++round) {
    imus.exchange(imu);
    images.exchange(image);
    std::this_thread::sleep_for(std::chrono::milliseconds{50});
  }
  participant->delete_contained_entities();
  factory->delete_participant(participant);
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
