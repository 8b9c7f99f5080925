#pragma once

#include "cdr_writer.hpp"
#include "payload_reader.hpp"

namespace tactus::ros {

/// The steps that move a struct's fields to and from the CDR that `own_schema` describes. Fields
/// that adjoin both in memory and in CDR move as one. Padding is neither read nor written.
class CopyPlan {
public:
  /// For the fields of a type, without its elements.
  explicit CopyPlan(const Type& type);
  /// For one item of a field, which is taken to be at offset 0.
  explicit CopyPlan(const Field& field);

  /// `count` structs or items, one after another in memory.
  void write(const std::byte* from, std::size_t count, CdrWriter& out) const;
  /// The payload must be little-endian.
  void read(PayloadReader& in, std::size_t count, std::byte* to) const;

  /// Whether a run of these has the same bytes in memory as in CDR.
  bool is_dense() const;
  /// No payload holds a struct or an item in fewer.
  std::uint64_t least_bytes() const { return least_bytes_; }

private:
  enum class Action : std::uint8_t { copy, booleans, string, filler, repeat };

  struct Step {
    Action action;
    std::size_t offset = 0;
    std::size_t size = 0;  ///< In bytes; for `repeat`, in items.
    std::size_t alignment = 1;
    std::shared_ptr<const CopyPlan> item{};
  };

  void add_items(const Field& field, std::size_t offset, std::size_t count);
  void add(Step step);
  static void write_step(const Step& step, const std::byte* from, CdrWriter& out);
  static void read_step(const Step& step, PayloadReader& in, std::byte* to);

  std::vector<Step> steps_;
  std::size_t stride_;
  std::uint64_t least_bytes_ = 0;
};

}  // namespace tactus::ros
