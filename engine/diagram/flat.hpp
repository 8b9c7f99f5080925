#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>

#include <tactus/input.hpp>
#include <tactus/value.hpp>

#include "engine/diagram/diagnostics.hpp"

// A diagram with its parameters filled in and its sub-diagrams opened out. It says what the files
// say; whether the types, ports and properties exist is for the checker to find out.
namespace tactus::engine {

/// A property's value as it was written.
struct Setting {
  std::string name{};
  std::variant<std::string, std::vector<std::string>, Mapping> value{};
  Location name_at{};
  Location value_at{};
  /// What a relative input path is relative to: the folder of the file in which the start of the
  /// value was written, or empty (the working directory) if that came from the command line.
  std::filesystem::path base{};
};

enum class OnError { stop, restart, disable };
enum class Compression { none, lz4, zstd };

struct Scheduling {
  std::optional<int> priority{};  ///< Real-time, from 1 to 99.
  std::optional<int> cpu{};
  std::optional<Duration> deadline{};
  OnError on_error = OnError::stop;
  std::string thread{};
  std::string host{};
};

/// An output, as `front/lidar.out`, or an input.
struct Endpoint {
  std::string component{};
  std::string port{};
  Location at{};

  std::string text() const { return component + '.' + port; }
};

/// One entry under a component's `outputs:`.
struct StreamSettings {
  std::string output{};
  Location at{};
  std::optional<std::uint32_t> buffer{};
  std::uint32_t subsampling = 1;
  std::optional<double> rate{};
  std::optional<std::uint64_t> sample_size{};  ///< The most bytes of one sample.
  std::optional<Duration> freshness{};
  std::optional<bool> cached{};
  std::optional<std::vector<Endpoint>> merge_with{};
  Compression compression = Compression::none;
  bool encrypted = true;
};

struct FlatComponent {
  std::string name{};  ///< Inside sub-diagrams, the path: `front/lidar`.
  std::string type{};
  Location at{};
  Location type_at{};
  bool enabled = true;
  std::vector<Setting> settings{};
  Scheduling scheduling{};
  std::vector<StreamSettings> streams{};
};

/// Both ends name components of the flat diagram.
struct FlatWire {
  Endpoint from{};
  Endpoint to{};
  Location at{};
  std::optional<Reader> reader{};
  std::uint32_t subsampling = 1;
  std::optional<std::uint32_t> buffer{};  ///< The source's buffer holds at least this many.
  bool feedback = false;                  ///< Asked for; the checker finds the others.
};

struct PackagePath {
  std::filesystem::path path{};  ///< A library, or a folder of them.
  Location at{};
};

struct FlatDiagram {
  std::string name{};
  std::uint64_t seed = 0;
  std::string clock{};  ///< The component that supplies the clock, if any.
  Location clock_at{};
  std::vector<PackagePath> packages{};
  std::vector<FlatComponent> components{};  ///< In the order written.
  std::vector<FlatWire> wires{};
  /// Inputs that a faulty wire or an export was meant for. The checker does not ask for their wire.
  std::vector<Endpoint> excused_inputs{};
  /// Inner ports of the top diagram's own exports, so that the checker can see that they exist.
  std::vector<Endpoint> exported_inputs{};
  std::vector<Endpoint> exported_outputs{};
  /// The ports behind each port of a sub-diagram, such as `front.out`.
  std::map<std::string, std::vector<Endpoint>> aliases{};
  std::vector<std::filesystem::path> files{};  ///< The diagram and all its sub-diagrams.
};

/// The word for each value in a diagram.
const char* name_of(Reader reader);
const char* name_of(OnError on_error);
const char* name_of(Compression compression);

}  // namespace tactus::engine
