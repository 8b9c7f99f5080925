#include "late_closer.hpp"

#include <algorithm>
#include <condition_variable>
#include <deque>

#include <dds/ddsi/ddsi_tran.h>

#include <tactus/error.hpp>

#include "raw_type.hpp"

namespace tactus::net {
namespace {

/// One for the process, since Cyclone's functions take no context.
struct Broken {
  struct Unused {
    ddsi_tran_conn* connection;
    std::chrono::steady_clock::time_point since;
  };

  template <class Predicate>
  void release_if(Predicate is_due) {
    std::erase_if(unused, [&](const Unused& each) {
      if (!is_due(each)) return false;
      std::erase(to_close, each.connection);
      cyclone_release(each.connection);
      return true;
    });
  }

  std::mutex mutex;
  std::condition_variable_any news;
  std::deque<ddsi_tran_conn*> to_close;
  std::deque<Unused> unused;
  ddsi_tran_close_conn_fn_t cyclone_close = nullptr;
  ddsi_tran_release_conn_fn_t cyclone_release = nullptr;
  ddsi_tran_free_fn_t cyclone_free = nullptr;
};

Broken& broken() {
  static Broken& one = *new Broken;  // Threads that were given up may outlive the statics.
  return one;
}

void close_later(ddsi_tran_conn* connection) {
  shutdown(ddsi_conn_handle(connection), SHUT_RDWR);
  const std::lock_guard lock{broken().mutex};
  broken().to_close.push_back(connection);
  broken().news.notify_all();
}

void release_later(ddsi_tran_conn* connection) {
  const std::lock_guard lock{broken().mutex};
  const auto now = std::chrono::steady_clock::now();
  broken().release_if([&](const auto& old) { return now - old.since > std::chrono::minutes{1}; });
  broken().unused.push_back({connection, now});
}

/// The domain's threads have ended, so from here on nothing need wait.
void end_transport(ddsi_tran_factory* transport) {
  const std::lock_guard lock{broken().mutex};
  std::erase_if(broken().to_close, [&](const auto* each) { return each->m_factory == transport; });
  broken().release_if([&](const auto& old) { return old.connection->m_factory == transport; });
  transport->m_close_conn_fn = broken().cyclone_close;
  transport->m_release_conn_fn = broken().cyclone_release;
  broken().cyclone_free(transport);
}

}  // namespace

LateCloser::LateCloser(const dds::Domain& domain)
    : transport_(ddsi_factory_find(insides_of(domain), "tcp")) {
  if (transport_ == nullptr) throw Error("this Cyclone DDS has no TCP; use udp");
  const std::lock_guard lock{broken().mutex};
  broken().cyclone_release = std::exchange(transport_->m_release_conn_fn, release_later);
  broken().cyclone_close = std::exchange(transport_->m_close_conn_fn, close_later);
  broken().cyclone_free = std::exchange(transport_->m_free_fn, end_transport);
  thread_ = std::jthread{[this](const std::stop_token& stop) { serve(stop); }};
}

void LateCloser::serve(const std::stop_token& stop) const {
  auto& to_close = broken().to_close;
  const auto ours = [&] {
    return std::ranges::find(to_close, transport_, &ddsi_tran_conn::m_factory);
  };
  std::unique_lock lock{broken().mutex};
  while (broken().news.wait(lock, stop, [&] { return ours() != to_close.end(); })) {
    ddsi_tran_conn* connection = *ours();
    const ddsi_tran_close_conn_fn_t close = broken().cyclone_close;
    to_close.erase(ours());
    lock.unlock();
    close(connection);
    lock.lock();
  }
}

}  // namespace tactus::net
