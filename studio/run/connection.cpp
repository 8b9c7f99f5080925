#include "studio/run/connection.hpp"

#include <fstream>

#include <tactus/text/decode.hpp>

#include "engine/hosts/site.hpp"
#include "engine/plugin/registry.hpp"
#include "engine/remote/local_socket.hpp"

namespace tactus::studio {
namespace {

std::unique_ptr<engine::Line> line_to(const RunAddress& address) {
  if (!address.is_remote()) return engine::open_local_line(address.run);
  engine::Site site{
      .network = {address.interface, {}, address.domain.value_or(engine::default_domain)},
      .keys = dds::Keys::read(address.keys.empty() ? dds::Keys::default_file().string()
                                                   : address.keys)};
  if (!address.peer.empty()) site.network.peers = {address.peer};
  return engine::open_remote_line(site, address.run.empty() ? engine::default_master : address.run);
}

bool is_here(const RunView::File& file) {
  std::error_code absent;
  try {
    return std::filesystem::is_regular_file(file.path, absent) &&
           text::read_text_file(file.path, 4 * file.text.size() + 4) == file.text;
  } catch (const std::runtime_error&) {
    return false;
  }
}

}  // namespace

Connection::Connection(const RunAddress& address)
    : run(std::make_unique<engine::AttachedRun>(
          line_to(address), engine::Registry::standard(),
          [box = inbox](const engine::Message& message) { box->add(message); })) {
  const std::vector<RunView::File>& files = run->files();
  if (files.empty()) throw Error("that run's diagram came from no file, so it cannot be shown");
  diagram = files.front().path;
  if (std::ranges::all_of(files, is_here)) return;

  // With their whole paths, so that they find each other as they do there.
  copies = std::make_unique<QTemporaryDir>();
  if (!copies->isValid()) throw Error(copies->errorString().toStdString());
  const auto copy_of = [this](const std::string& path) {
    const std::filesystem::path rooted = (std::filesystem::path{"/"} / path).lexically_normal();
    return copies->path().toStdString() / rooted.relative_path();
  };
  for (const RunView::File& file : files) {
    create_directories(copy_of(file.path).parent_path());
    if (!(std::ofstream{copy_of(file.path)} << file.text).flush()) {
      throw Error("cannot write " + copy_of(file.path).string());
    }
  }
  diagram = copy_of(files.front().path);
}

}  // namespace tactus::studio
