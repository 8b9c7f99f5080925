#include "cli/site.hpp"

#include <fcntl.h>
#include <fmt/core.h>

#include <tactus/device/descriptor.hpp>

#include "cli/console.hpp"
#include "cli/options.hpp"

namespace tactus::cli {

engine::Site site_for(const SiteArguments& arguments) {
  engine::Site site{.network = {arguments.interface, arguments.peers,
                                arguments.domain.value_or(engine::default_domain), arguments.tag},
                    .system_clock = arguments.clock == "system"};
  if (!arguments.name.empty()) site.name = arguments.name;
  if (!arguments.max_clock_error.empty()) {
    site.most_clock_error =
        parse_option("--max-clock-error", arguments.max_clock_error, parse_span);
  }
  if (!arguments.host_timeout.empty()) {
    site.patience = parse_option("--host-timeout", arguments.host_timeout, parse_span);
  }
  try {
    dds::configuration_of(site.network);
  } catch (const Error& error) {
    throw UsageError(error.what());
  }
  return site;
}

dds::Keys keys_for(const SiteArguments& arguments) {
  try {
    return dds::Keys::read(arguments.keys.empty() ? dds::Keys::default_file().string()
                                                  : arguments.keys);
  } catch (const std::runtime_error& error) {
    throw UsageError(error.what());
  }
}

ExitCode make_keys(const std::string& given) {
  const std::filesystem::path file = given.empty() ? dds::Keys::default_file().string() : given;
  const std::string text = dds::Keys::make().text();
  std::error_code ignored;  // Opening the file tells what is wrong.
  if (std::filesystem::create_directories(file.parent_path(), ignored)) {
    permissions(file.parent_path(), std::filesystem::perms::owner_all, ignored);
  }
  const device::Descriptor out{open(file.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600)};
  if (!out && errno == EEXIST) {
    throw UsageError(file.string() +
                     (is_directory(file)
                          ? " is a folder; name a file, such as site.keys"
                          : " exists already, and other machines may have copies of it; "
                            "remove it first, or name another file"));
  }
  if (!out || write(out.get(), text.data(), text.size()) != std::ssize(text) ||
      fsync(out.get()) != 0) {
    const int cause = errno;
    if (out) unlink(file.c_str());
    throw std::system_error(cause, std::generic_category(), "cannot write " + file.string());
  }
  tell(fmt::format(
      "made {}\nCopy it to each machine, and keep it secret: whoever has it can run any "
      "code where an agent runs.",
      file.string()));
  return done;
}

}  // namespace tactus::cli
