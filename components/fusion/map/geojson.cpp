#include "geojson.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <tactus/text/decode.hpp>
#include <tactus/text/error.hpp>
#include <tactus/text/numbers.hpp>
#include <tactus/text/strings.hpp>
#include <tactus/text/suggest.hpp>

namespace tactus::fusion {
namespace {

using Json = nlohmann::json;

/// "file:line:column: ", for the byte at `offset`.
std::string place_in(const std::string& file, std::string_view content, std::size_t offset) {
  const std::string_view before = content.substr(0, offset);
  return fmt::format("{}:{}:{}: ", file, std::ranges::count(before, '\n') + 1,
                     before.size() - (before.rfind('\n') + 1) + 1);
}

/// Comes before the parser, which would spend memory on every level.
void check_nesting(const std::string& file, std::string_view content) {
  int depth = 0;
  bool in_string = false;
  for (std::size_t i = 0; i < content.size(); ++i) {
    const char c = content[i];
    if (c == '"') in_string = !in_string;
    if (in_string) {
      if (c == '\\') ++i;
    } else if (c == ']' || c == '}') {
      --depth;
    } else if ((c == '[' || c == '{') && ++depth > max_map_nesting) {
      throw text::Error(place_in(file, content, i) +
                        fmt::format("is nested more than {} levels deep", max_map_nesting));
    }
  }
}

/// What follows `mark` in the library's message, without its echo of the input.
std::string cause_of(const Json::exception& error, std::string_view mark) {
  std::string_view cause = error.what();
  if (const std::size_t at = cause.find(mark); at != std::string_view::npos) {
    cause.remove_prefix(at + mark.size());
  }
  return std::string{cause.substr(0, std::min<std::size_t>(cause.find("; last read"), 200))};
}

Json parse_json(const std::string& file) {
  const std::string content = text::read_text_file(file, max_map_bytes);
  if (text::trim(content).empty()) throw text::Error(file + ": is empty");
  check_nesting(file, content);
  try {
    return Json::parse(content);
  } catch (const Json::parse_error& error) {
    const std::size_t at = std::min(error.byte - 1, content.size());
    const std::string rest = content.substr(at, content.find('\n', at) - at);
    throw text::Error(place_in(file, content, at) + "is not JSON: " + cause_of(error, " - ") +
                      (rest.empty() ? "" : ", at " + text::quoted(rest)));
  } catch (const Json::exception& error) {
    throw text::Error(file + ": " + cause_of(error, "] "));
  }
}

class GeoJsonReader {
public:
  explicit GeoJsonReader(std::string file) : file_(std::move(file)) {}

  CentreLines read() && {
    const Json root = parse_json(file_);
    read_object({root, ""}, Travel::forwards);
    if (result_.lines.empty()) {
      fail({root, ""}, "has no LineString or MultiLineString, and lanes are given as centre lines");
    }
    return std::move(result_);
  }

private:
  enum class Travel { forwards, backwards, both };

  struct Node {
    const Json& value;
    std::string path;

    Node operator[](std::size_t index) const {
      return {value[index], fmt::format("{}[{}]", path, index)};
    }
    /// Null counts as absent.
    std::optional<Node> find(const std::string& key) const {
      const auto found = value.find(key);
      if (found == value.end() || found->is_null()) return std::nullopt;
      return Node{*found, path.empty() ? key : path + '.' + key};
    }
    std::string text() const { return value.is_string() ? value.get<std::string>() : value.dump(); }
  };

  [[noreturn]] void fail(const Node& node, const std::string& cause) const {
    throw text::Error(file_ + ": " + (node.path.empty() ? "" : node.path + ": ") + cause);
  }

  Node member(const Node& node, const std::string& key) const {
    const std::optional<Node> found = node.find(key);
    if (!found) fail(node, "has no '" + key + "', which GeoJSON needs here");
    return *found;
  }

  std::size_t length(const Node& node) const {
    if (!node.value.is_array()) fail(node, "must be a list, not " + text::quoted(node.text()));
    return node.value.size();
  }

  void read_object(const Node& node, Travel travel) {
    if (!node.value.is_object()) fail(node, "must be a GeoJSON object, with a 'type'");
    if (const auto crs = node.find("crs")) check_crs(*crs);
    const Node type = member(node, "type");
    const auto is = [name = type.text()](std::string_view other) {
      return text::equal_ignoring_case(text::trim(name), other);
    };
    if (is("FeatureCollection") || is("GeometryCollection")) {
      const Node list = member(node, is("FeatureCollection") ? "features" : "geometries");
      for (std::size_t i = 0; i < length(list); ++i) read_object(list[i], travel);
    } else if (is("Feature")) {
      // A feature with no place says so with null. One with no such key is misspelt.
      if (!node.value.contains("geometry")) member(node, "geometry");
      if (const auto geometry = node.find("geometry")) read_object(*geometry, travel_of(node));
    } else if (is("LineString")) {
      read_line(member(node, "coordinates"), travel);
    } else if (is("MultiLineString")) {
      const Node lines = member(node, "coordinates");
      for (std::size_t i = 0; i < length(lines); ++i) read_line(lines[i], travel);
    } else if (is("Point") || is("MultiPoint") || is("Polygon") || is("MultiPolygon")) {
      ++result_.other_shapes;
    } else {
      fail(type, text::quoted(type.text()) + " is no GeoJSON type" +
                     text::did_you_mean(type.text(), {"FeatureCollection", "GeometryCollection",
                                                      "Feature", "LineString", "MultiLineString"}));
    }
  }

  /// The standard has dropped `crs`, but GIS programs still write it.
  void check_crs(const Node& crs) const {
    const std::optional<Node> properties = crs.find("properties");
    const std::string name =
        (properties ? properties->find("name").value_or(*properties) : crs).text();
    for (const std::string_view known : {"CRS84", "4326", "4979"}) {
      if (name.find(known) != std::string::npos) return;
    }
    fail(crs, "is " + text::quoted(name) + "; export the map in WGS 84 (EPSG:4326)");
  }

  /// As OpenStreetMap tags it, but one way unless it says otherwise.
  Travel travel_of(const Node& feature) const {
    const std::optional<Node> properties = feature.find("properties");
    const std::optional<Node> oneway = properties ? properties->find("oneway") : std::nullopt;
    if (!oneway || text::trim(oneway->text()).empty()) return Travel::forwards;
    const std::optional<std::int64_t> number = text::parse_integer(oneway->text());
    if (number == -1) return Travel::backwards;
    const std::string word = number ? std::to_string(*number) : text::lower(oneway->text());
    if (word == "reversible" || word == "alternating") return Travel::both;
    const std::optional<bool> one_way = text::parse_bool(word);
    if (!one_way) fail(*oneway, "must be yes, no or -1, not " + text::quoted(oneway->text()));
    return *one_way ? Travel::forwards : Travel::both;
  }

  void read_line(const Node& node, Travel travel) {
    if (length(node) == 0) return;  // The standard's way to write an empty shape.
    if (length(node) == 1) fail(node, "has one position, and a line needs two");
    points_ += length(node);
    if (points_ > max_map_points) {
      fail(node, fmt::format("takes the map past its limit of {} points", max_map_points));
    }
    std::vector<MapPoint> line;
    line.reserve(length(node));
    for (std::size_t i = 0; i < length(node); ++i) line.push_back(read_point(node[i]));
    if (travel != Travel::forwards) result_.lines.emplace_back(line.rbegin(), line.rend());
    if (travel != Travel::backwards) result_.lines.push_back(std::move(line));
  }

  MapPoint read_point(const Node& node) const {
    const Json& values = node.value;
    const bool has_altitude = values.is_array() && values.size() > 2 && !values[2].is_null();
    if (!values.is_array() || values.size() < 2 || !values[0].is_number() ||
        !values[1].is_number() || (has_altitude && !values[2].is_number())) {
      fail(node, "must be the numbers [longitude, latitude] or [longitude, latitude, altitude], " +
                     ("not " + text::quoted(node.text())));
    }
    const MapPoint point{values[0].get<double>(), values[1].get<double>(),
                         has_altitude ? values[2].get<double>() : std::nan("")};
    if (std::abs(point.lat) > 90 || point.lon < -180 || point.lon > 360) {
      fail(node, text::quoted(node.text()) + " is not [longitude, latitude] in degrees");
    }
    return point;
  }

  std::string file_;
  CentreLines result_;
  std::size_t points_ = 0;
};

}  // namespace

CentreLines read_centre_lines(const std::filesystem::path& file) {
  return GeoJsonReader{file.string()}.read();
}

}  // namespace tactus::fusion
