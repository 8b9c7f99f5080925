tactus_builtin_package(core
  math.cpp
  package.cpp
  signal.cpp
  sinks.cpp
  waveform.cpp)
