#pragma once

#include <QWidget>
#include <filesystem>
#include <functional>

class QCheckBox;
class QComboBox;
class QHBoxLayout;
class QLabel;
class QLineEdit;
class QSlider;

namespace tactus::studio {

/// One value of a diagram, as text. An empty text is "not set".
struct SettingSpec {
  enum class Kind : std::uint8_t { text, flag, choice, input_path, output_path };

  QString name{};
  QString help{};
  QString fallback{};  ///< What holds when it is not set.
  Kind kind = Kind::text;
  QStringList choices{};
  std::optional<std::pair<double, double>> range{};  ///< Gives it a slider.
  bool whole = false;
  std::filesystem::path folder{};  ///< What a relative input path starts from.
  std::function<QString()> read{};
  /// Returns why the value is refused, or nothing.
  std::function<QString(const QString&)> write{};
};

/// The widgets for a setting. A refused value stays to be mended, with the cause below it.
class SettingRow : public QWidget {
public:
  explicit SettingRow(SettingSpec spec);

  /// Shows the diagram's value, unless the user is in the middle of typing another.
  void load();

private:
  void add_line(QHBoxLayout& layout);
  void browse();
  void commit(const QString& text);

  SettingSpec spec_;
  QLineEdit* line_ = nullptr;
  QCheckBox* box_ = nullptr;
  QComboBox* list_ = nullptr;
  QSlider* slider_ = nullptr;
  QLabel* fault_;
};

}  // namespace tactus::studio
