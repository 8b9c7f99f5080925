#include <random>

#include "driver.hpp"
#include "engine/plugin/registry.hpp"
#include "studio/model/geometry.hpp"
#include "studio/panels/settings.hpp"

using namespace test;

namespace {

std::vector<std::filesystem::path> shipped_diagrams() {
  std::vector<std::filesystem::path> files{
      std::filesystem::directory_iterator{source_dir() / "diagrams"}, {}};
  std::erase_if(files, [](const auto& file) { return file.extension() != ".yaml"; });
  std::ranges::sort(files);
  return files;
}

void edit_at_random(Editor& editor, std::mt19937& chance) {
  const auto pick = [&](const auto& items) { return items.at(chance() % items.size()); };
  const std::vector<std::string> types{"core.signal", "core.gain", "core.merge", "core.sink",
                                       "core.note"};
  const Position place{static_cast<double>(chance() % 900), static_cast<double>(chance() % 500)};
  const std::vector<ComponentInfo>& all = editor.picture().components();
  if (all.size() < 2) return void(add_component(editor, pick(types), place));
  const ComponentInfo a = pick(all);
  const ComponentInfo b = pick(all);
  const std::vector<std::string> values{"", "3", "2 ms", "a: b # c", "[1, 2]", "true", "${out}"};
  const auto set_one = [&](const SettingSpecs& specs) {
    if (!specs.empty()) pick(specs).write(pick(values).c_str());
  };
  switch (chance() % 11) {
    case 0: return void(add_component(editor, pick(types), place));
    case 1: return remove_places(editor, {a.name, b.name});
    case 2: return void(rename_component(editor, a.name, "n" + std::to_string(chance() % 20)));
    case 3: return move_components(editor, {{a.name, place}}, {});
    case 4: return toggle_enabled(editor, {a.name, b.name});
    case 5:
      return void(paste_components(editor, copy_components(editor, {a.name, b.name}),
                                   editor.document().file().parent_path(), place));
    case 6: return set_one(property_settings(editor, a));
    case 7: return set_one(thread_settings(editor, a.name));
    case 8:
      return set_one(editor.picture().wires().empty()
                         ? SettingSpecs{}
                         : wire_settings(editor, pick(editor.picture().wires()), ""));
    case 9: return void(group_components(editor, {a.name, b.name}, "g" + std::to_string(chance())));
    default:
      if (!a.outputs.empty() && !b.inputs.empty())
        add_wire(editor, {a.name, pick(a.outputs).name}, {b.name, pick(b.inputs).name});
  }
}

}  // namespace

TEST_CASE("any run of edits undone gives back the first file") {
  const unsigned seed = GENERATE(range(0U, 15U));
  CAPTURE(seed);
  std::mt19937 chance{seed};
  const auto files = shipped_diagrams();
  std::string first = read_file(files[seed % files.size()]);
  if (seed % 3 == 0)
    first = "\uFEFF" + QString::fromStdString(first).replace("\n", "\r\n").toStdString();
  const Driver studio{first};
  Editor& editor = studio.page().editor;
  for (int i = 0; i < 30; ++i) {
    edit_at_random(editor, chance);
    REQUIRE(editor.document().written().complete);
    studio.scene().select(
        {editor.picture().components().empty() ? "" : editor.picture().components().back().name});
  }
  CHECK(editor.history().count() > 10);
  const std::string last = studio.text();
  while (editor.history().canUndo()) editor.history().undo();
  studio.press("Ctrl+S");
  CHECK(studio.folder.read("d.yaml") == first);
  while (editor.history().canRedo()) editor.history().redo();
  CHECK(studio.text() == last);
}

TEST_CASE("each shipped diagram is laid out without overlap and saved with all that it had") {
  for (const std::filesystem::path& file : shipped_diagrams()) {
    CAPTURE(file);
    const std::string text = read_file(file);
    const Driver studio{text};
    const Picture& picture = studio.page().editor.picture();
    for (const ComponentInfo& component : picture.components()) {
      const QRectF card = studio.scene().component(component.name)->card();
      CHECK(std::ranges::count_if(picture.components(), [&](const ComponentInfo& other) {
              return studio.scene().component(other.name)->card().intersects(card);
            }) == 1);
    }
    for (const WireInfo& wire : picture.wires()) {
      const auto planned = picture.plan().find_wire(wire.to.text());
      if (planned && picture.plan().wires[*planned].feedback) continue;
      CHECK(studio.output(wire.from.component, wire.from.port).x() <
            studio.input(wire.to.component, wire.to.port).x());
    }

    studio.press("Ctrl+S");
    CHECK(studio.folder.read("d.yaml") == text);
    studio.press("Ctrl+L");
    studio.press("Ctrl+S");
    CHECK(studio.folder.read("d.yaml").starts_with(text));
    CHECK_THAT(studio.folder.read("d.yaml").substr(text.size()), has("layout:"));
  }
}
