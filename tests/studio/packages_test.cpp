#include <QComboBox>
#include <QDialogButtonBox>
#include <QLabel>
#include <QPushButton>

#include "driver.hpp"

using namespace test;

namespace {

void replace_in(const Driver& studio, const std::string& file, const QString& from,
                const QString& to) {
  QString text = QString::fromStdString(studio.folder.read(file));
  REQUIRE(text.contains(from));
  studio.folder.write(file, text.replace(from, to).toStdString());
}

bool has_no_faults(const Driver& studio) { return studio.page().editor.picture().faults().empty(); }

std::string last_value_of_run(const Driver& studio) {
  REQUIRE(studio.window->run({.offline = true}));
  studio.await_end();
  return split(split(studio.folder.read("out.csv")).back(), ',').back();
}

constexpr const char* step_and_log = R"(tactus: 1
components:
  wave: {type: core.signal, properties: {shape: counter, count: 2, amplitude: 8}}
  log: {type: io.csv_writer, properties: {file: out.csv}}
)";

}  // namespace

TEST_CASE("a component from the wizard runs, and is picked up when its code changes") {
  const bool python = GENERATE(true, false);
  CAPTURE(python);
  Driver studio{step_and_log};
  on_dialog([&](QDialog& dialog) {
    const QPushButton* create = dialog.findChild<QDialogButtonBox*>()->button(QDialogButtonBox::Ok);
    dialog.findChild<QComboBox*>("language")->setCurrentIndex(python ? 0 : 1);
    dialog.findChild<QLineEdit*>("component")->setText("Low Pass");
    CHECK(!create->isEnabled());
    CHECK(dialog.findChild<QLabel*>("outcome")->text().contains("cannot name a component"));
    dialog.findChild<QLineEdit*>("component")->setText("low_pass");
    CHECK(create->isEnabled());
    dialog.accept();
  });
  studio.trigger("new_component");
  CHECK_THAT(studio.text(), has(python ? "packages: [mine/mine.py]" : "packages: [mine/build]") &&
                                has("type: mine.low_pass"));
  studio.page().editor.edit("Wire", [](tactus::engine::Document& document) {
    document.connect({"wave", "out"}, {"low_pass", "in"});
    document.connect({"low_pass", "out"}, {"log", "in"});
  });
  await([&] { return has_no_faults(studio); });
  CHECK(studio.find<QTreeWidget>("palette").findItems("low_pass", Qt::MatchRecursive).size() == 1);
  CHECK(last_value_of_run(studio) == "4");

  const std::string source = python ? "mine/mine.py" : "mine/low_pass.hpp";
  replace_in(studio, source, "0.5", "0.25");
  replace_in(studio, source, "weight", "share");
  if (!python) {
    Program build{{"cmake", "--build", "mine/build", "--target", "mine"}, studio.folder.path()};
    REQUIRE(build.wait().code == 0);
  }
  const auto before = studio.page().editor.registry();
  await([&] { return studio.page().editor.registry() != before; });
  studio.click(studio.at("low_pass"));
  CHECK(last_value_of_run(studio) == "2");
  studio.type("share", "1");
  CHECK(last_value_of_run(studio) == "8");

  // Written over in place, as `cp` does, and then mended.
  const std::string product = python ? source : "mine/build/mine.so";
  const std::string whole = studio.folder.read(product);
  studio.folder.write(product, "def broken(:");
  await([&] { return !has_no_faults(studio); });
  studio.folder.write(product, whole);
  CHECK(last_value_of_run(studio) == "8");
}
