# One diagram on many machines.
#   partition: who runs what        outlet, inlet: a wire's two ends     clock_filter, site_clock: one time
#   part, host: what a machine does member, cluster, merge: what the master does
add_library(tactus_hosts STATIC
  clock_filter.cpp cluster.cpp dds_line.cpp host.cpp inlet.cpp member.cpp merge.cpp outlet.cpp
  part.cpp partition.cpp site.cpp site_clock.cpp)
# One batch, so that the JSON library is compiled once.
set_target_properties(tactus_hosts PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
target_link_libraries(tactus_hosts
  PUBLIC tactus_dds tactus_remote
  PRIVATE tactus_text fmt::fmt)
