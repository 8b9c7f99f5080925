// The main function of tests with widgets. They need no display, and touch no setting of the
// user's.
#define CATCH_CONFIG_RUNNER
#include <QApplication>

#include "support/catch.hpp"
#include "support/scratch.hpp"

int main(int argc, char** argv) {
  const test::Scratch home;
  for (const char* name : {"XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_RUNTIME_DIR"})
    qputenv(name, home.path().c_str());
  qputenv("QT_QPA_PLATFORM", qEnvironmentVariable("TACTUS_TEST_PLATFORM", "offscreen").toUtf8());
  int count = 1;
  const QApplication application{count, argv};
  QApplication::setOrganizationName("tactus");
  return Catch::Session{}.run(argc, argv);
}
