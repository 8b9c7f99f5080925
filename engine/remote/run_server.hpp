#pragma once

#include <nlohmann/json_fwd.hpp>

#include "engine/remote/bulletin.hpp"
#include "engine/remote/letter.hpp"
#include "engine/run/run_control.hpp"

namespace tactus::engine {

/// What it takes to show a run's diagram somewhere else.
struct Blueprint {
  FlatDiagram diagram{};
  std::vector<RunView::File> files{};
};

/// Answers questions about a run: "describe", "record", and "watch", which `Watcher` asks.
class RunServer final : public Answerer {
public:
  RunServer(RunControl& run, const Bulletin& bulletin, Blueprint blueprint = {});
  ~RunServer() override;

  std::optional<Letter> answer(const Letter& question) override;
  /// Throws for a bad question. Appends samples to `body`.
  nlohmann::json watch(const nlohmann::json& question, std::string& body);
  /// Whether someone who has been watching has yet to hear that the run has ended.
  bool owes_news_of_end() const;

private:
  class Catcher;
  struct Client;

  nlohmann::json describe() const;
  nlohmann::json obey(Client& client, const nlohmann::json& question);
  nlohmann::json hand_over(Client& client, const nlohmann::json& taps, std::string& body);
  nlohmann::json latest(const nlohmann::json& wanted, std::string& body) const;

  RunControl& run_;
  const Bulletin& bulletin_;
  Blueprint blueprint_;
  std::string id_ = random_id();
  mutable std::mutex mutex_;
  std::map<std::string, std::unique_ptr<Client>> clients_;
};

}  // namespace tactus::engine
