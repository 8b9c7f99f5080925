// The reader as a component: types, columns, and its life in a run.

#include <numbers>

#include "reading.hpp"
#include "support/catch.hpp"
#include "support/data.hpp"

using namespace tactus;
using namespace std::literals;
using test::Reading;
using Values = std::vector<double>;

TEST_CASE("columns find their fields by name and are converted") {
  Reading reading{
      "time_s,Latitude,LON_DEG,bearing_deg,Speed (km/h),std north_cm,utc_ms,satellites,quality\n"
      "0,48.5,11.25,90,36,150,1700000000001,12.0,\n",
      {{"type", "gnss_fix"s}}};
  const GnssFix fix = reading.values<GnssFix>().at(0);
  CHECK(fix.lat == 48.5);
  CHECK(fix.lon == 11.25);
  CHECK(fix.bearing == std::numbers::pi / 2);
  CHECK(fix.speed == 10);
  CHECK(fix.std_north == 1.5);
  CHECK(fix.utc == 1'700'000'000'001ms);
  CHECK(fix.satellites == 12);
  CHECK(fix.quality == FixQuality::unstated);
  CHECK(std::isnan(fix.alt));
}

TEST_CASE("each spelling of a unit of speed is understood") {
  using Case = std::pair<std::string, double>;
  const auto [heading, expected] = GENERATE(values<Case>({{"speed_mps", 9},
                                                          {"speed_ms", 9},
                                                          {"speed_kmh", 2.5},
                                                          {"SPEED_KM_H", 2.5},
                                                          {"Speed km/h", 2.5},
                                                          {"speed [mph]", 4.02336},
                                                          {"speed_knots", 4.63}}));
  Reading reading{"time_s," + heading + ",speed_min\n0,9,1\n", {{"type", "speed"s}}};
  CHECK(reading.values<Speed>().at(0).speed == Approx(expected));
}

TEST_CASE("mapped columns are converted from the unit that the file gives") {
  const Mapping columns{{"accel.x", "ax_mps2"}, {"accel.y", "ay_mps2"}, {"gyro.z", "gz_degps"}};
  Reading reading{"time_s,AX_MPS2,ay_g,gz_degps,accel_z\n0,1,2,180,3\n",
                  {{"type", "imu"s}, {"columns", columns}}};
  const Imu imu = reading.values<Imu>().at(0);
  CHECK(imu.accel.x == 1);
  CHECK(imu.accel.y == 2 * 9.80665);
  CHECK(imu.accel.z == 3);
  CHECK(imu.gyro.z == std::numbers::pi);
}

TEST_CASE("a mapped column that is absent is an error unless it is allowed") {
  Reading reading{"time_s,ax,gzz\n0,1,2\n",
                  {{"type", "imu"s}, {"columns", Mapping{{"accel.x", "ax"}, {"gyro.z", "gz"}}}}};
  const auto complaint = has("in.csv:1: there is no column 'gz' for the field 'gyro.z'; did you");
  SECTION("by default") { CHECK_THROWS_WITH(reading.run(), complaint); }
  SECTION("warn") {
    reading.reader.set("missing_columns", "warn"s).start();
    CHECK_THAT(reading.warnings(), complaint);
  }
  SECTION("ignore") {
    reading.reader.set("missing_columns", "ignore"s);
    CHECK(std::isnan(reading.values<Imu>().at(0).gyro.z));
    CHECK(reading.warnings().empty());
  }
}

TEST_CASE("columns that do not fit the type are pointed out") {
  const auto read = [](const char* file, const std::string& type, const Mapping& columns = {}) {
    Reading reading{file, {{"type", type}, {"columns", columns}, {"missing_columns", "ignore"s}}};
    reading.run();
    return reading.warnings();
  };
  CHECK_THROWS_WITH(read("time_s,a\n", "gnss_fx"), has("did you mean 'gnss_fix'?"));
  CHECK_THROWS_WITH(read("time_s,a\n", "image"), has("fixed size"));
  CHECK_THROWS_WITH(read("time_s,a\n", "imu", {{"acel.x", "a"}}), has("did you mean 'accel.x'?"));
  CHECK_THROWS_WITH(read("time_s,a\n", "imu", {{"accel.x", "ax"}}), has("none of the columns 'a'"));
  CHECK_THROWS_WITH(read("time_s,speed (kg)\n", "speed"), has("does not convert to the m/s"));
  CHECK_THROWS_WITH(read("time_s,speed_kmh,speed_mph\n", "speed"), has("both 'speed_kmh' and"));
  CHECK_THROWS_WITH(read("time_s,n\n0,256\n", "uint8"), has("not a whole number from 0 to 255"));
  CHECK_THAT(read("time_s,accel,speed_knoten\n", "speed"), has("'speed_knoten' is not read"));
  CHECK_THAT(read("time_s,v_kg\n", "speed", {{"speed", "v_kg"}}), has("it is read as m/s"));
}

TEST_CASE("without a type the header gives one") {
  CHECK(Reading{"time_s,Pressure (kPa)\n0,7\n"}.values() == Values{7});
  CHECK(Reading{"time_s,a,b\n0,7,8\n", {{"columns", Mapping{{"x", "b"}}}}}.values() == Values{8});

  Reading reading{"time_s,Accel.X,Speed (km/h)\n0,1,36\n"};
  reading.run();
  const std::vector<Field> fields = reading.reader.output_type("out")->fields();
  REQUIRE(fields.size() == 2);
  CHECK(fields[0].name == "accel.x");
  CHECK(fields[1].name == "speed_km_h");
  CHECK(fields[1].unit == "km/h");
  CHECK(static_cast<const double*>(reading.reader.samples<Any>("out").at(0).data())[1] == 36);
}

TEST_CASE("without a type a column of words is left out with a warning") {
  Reading reading{"time_s,Remarks,v\n0,checked,7\n1,,8\n"};
  CHECK(reading.values() == Values{7, 8});
  CHECK_THAT(reading.warnings(), has("are not read: 'Remarks'"));
}

TEST_CASE("a column that is headed as hexadecimal is read so") {
  Reading reading{"time_s,id_hex\n0,260\n1,0x2C1\n2,1E5\n", {{"type", "uint32"s}}};
  CHECK(reading.values<std::uint32_t>() == std::vector<std::uint32_t>{0x260, 0x2C1, 0x1E5});
}

TEST_CASE("latency moves the timestamp and not the time of issue") {
  Reading reading{"time_s,v\n10,1\n", {{"latency", Duration{250ms}}}};
  reading.run();
  CHECK(reading.reader.samples<double>("out").at(0).timestamp() == 9750ms);
  CHECK(reading.reader.samples<double>("out").at(0).issued() == 10s);
}

TEST_CASE("only an optional file in a folder that exists may be absent") {
  Reading reading{"", {{"type", "imu"s}, {"optional", true}}};
  reading.reader.set("file", reading.folder / "imu.csv");
  SECTION("optional") {
    CHECK(reading.values<Imu>().empty());
    CHECK(reading.reader.finished());
  }
  SECTION("required") {
    reading.reader.set("optional", false);
    CHECK_THROWS_WITH(reading.run(), has("imu.csv: cannot open the file"));
  }
  SECTION("no folder") {
    reading.reader.set("file", reading.folder / "typo/imu.csv");
    CHECK_THROWS_WITH(reading.run(), has("typo/imu.csv: cannot open the file"));
  }
}

TEST_CASE("a bad row costs no row before it") {
  Reading reading{"time_s,v\n0,1\n1,2\n2,oops\n3,4\n"};
  SECTION("by default it ends the stream") {
    CHECK_THROWS_WITH(reading.run(), has("in.csv:4"));
    CHECK(reading.reader.values<double>("out") == Values{1, 2});
  }
  SECTION("skipped") {
    reading.reader.set("bad_rows", "skip"s);
    CHECK(reading.values() == Values{1, 2, 4});
    CHECK(reading.reader.count("skipped_rows") == 1);
  }
}

TEST_CASE("a reset seeks to the first row at or after the new time") {
  Reading reading{"time_s,v\n0,1\n1,2\n2,3\n"};
  reading.run();
  reading.reader.reset(1s);
  CHECK(reading.values() == Values{1, 2, 3, 2, 3});
  CHECK(reading.reader.count("steps_back") == 0);
  reading.reader.reset(9s);
  CHECK(reading.reader.finished());
}

TEST_CASE("every row of the real drives is read") {
  if (!test::have_data()) return;
  const auto drive =
      GENERATE("colorado_rtk", "comma2k19_highway", "dresden_city", "kingston_city_a");
  const std::string file = test::read_file(test::data_dir() / "drives" / drive / "gnss.csv");
  Reading reading{file, {{"type", "gnss_fix"s}}};
  const std::vector<GnssFix> fixes = reading.values<GnssFix>();
  CHECK(std::ssize(fixes) == std::ranges::count(file, '\n') - 1);
  CHECK(fixes.at(0).lat == std::stod(test::split(test::split(file).at(1), ',').at(1)));
  CHECK(reading.warnings().empty());
}
