#pragma once

#include "engine/buffer/buffer.hpp"
#include "engine/diagram/flat.hpp"
#include "engine/plugin/instance.hpp"

// A diagram that has been checked: its components exist and are configured, and its wires fit.
namespace tactus::engine {

/// An output's metadata: what the component declares, overridden by the diagram.
struct PlannedStream {
  BufferSettings buffer{};
  double rate = 0;
  bool rate_follows_timer = false;  ///< The component declared it, so a new period changes it.
  std::uint64_t sample_size = 0;    ///< 0 if not declared.
};

struct PlannedNode {
  FlatComponent spec;
  std::unique_ptr<Instance> instance{};  ///< Null only in a plan with errors.
  bool faulty = false;  ///< Its description cannot be trusted; judge no more of it.
  std::vector<PlannedStream> streams{};
  std::vector<std::optional<std::size_t>> wire_of_input{};

  std::size_t rank = 0;                ///< Every wire but a feedback wire leads to a higher one.
  std::optional<std::size_t> cycle{};  ///< Shared by the nodes that can all reach each other.
  bool source = false;                 ///< Does not wait for its inputs to end.
  bool supplies_clock = false;
  bool feeds_clock = false;  ///< Supplies the clock, or is upstream of the one that does.

  const Description& description() const { return instance->description(); }
};

struct PlannedWire {
  FlatWire spec;
  std::size_t from = 0;
  std::size_t output = 0;
  std::size_t to = 0;
  std::size_t input = 0;
  Reader reader = Reader::fifo;
  bool triggering = false;  ///< Its samples cause calls; otherwise they come along with them.
  bool feedback = false;
  std::size_t depth = 0;  ///< If it needs older samples than the buffer's capacity covers.
};

struct FileUse {
  std::filesystem::path path;
  std::string user;  ///< Such as `log.file`.
  Location at;
};

struct Plan {
  std::shared_ptr<Registry> registry;  ///< First, so that it outlives the instances.
  std::string name{};
  std::vector<PlannedNode> nodes{};  ///< In the order of the diagram.
  std::vector<PlannedWire> wires{};
  std::optional<std::size_t> clock{};
  std::map<std::string, std::vector<Endpoint>> aliases{};  ///< See `FlatDiagram`.
  std::vector<std::filesystem::path> diagram_files{};
  std::vector<FileUse> files_read{};
  std::vector<FileUse> files_written{};
  bool is_part = false;  ///< It is one host's share of a diagram.

  std::optional<std::size_t> find_node(std::string_view node_name) const;
  /// The wire to that input, such as "front/lidar.in".
  std::optional<std::size_t> find_wire(std::string_view input) const;
  /// Null if it is not known.
  const TypePtr& type_on(std::size_t wire) const;
  bool has_file_sources() const;
};

}  // namespace tactus::engine
