find_package(CycloneDDS REQUIRED)

add_library(tactus_net STATIC
  connect_limit.cpp endpoints.cpp envelope.cpp late_closer.cpp layout.cpp
  loss_ledger.cpp raw_type.cpp ros_topic.cpp route.cpp sample_codec.cpp sample_guard.cpp)
target_include_directories(tactus_net INTERFACE ..)
target_link_libraries(tactus_net
  PUBLIC tactus_dds tactus_ros
  PRIVATE CycloneDDS::ddsc tactus_device tactus_text fmt::fmt)

tactus_builtin_package(net
  package.cpp receiver.cpp receiving.cpp ros_publisher.cpp ros_subscriber.cpp sender.cpp
  sending.cpp settings.cpp)
target_link_libraries(net PRIVATE tactus_net tactus_text fmt::fmt)
