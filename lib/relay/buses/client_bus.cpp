// The buses slcan:PORT, gvret:PORT and candump:PORT. At listen:// they take several clients.

#include <vector>

#include "base/format.hpp"
#include "relay/buses/client.hpp"

namespace canfdcom {
namespace {

constexpr std::size_t most_clients = 16;

class ClientBus final : public Bus {
public:
    ClientBus(BusAddress address, const BusOptions& options, Hub& hub)
        : address_(std::move(address)), options_(options), hub_(hub) {
        Environment& environment = hub.loop().environment();
        if (address_.port.kind != PortAddress::Kind::listen) {
            add_client(environment.open_port(address_.port, {}));
            return;
        }
        server_ = environment.open_server(address_.port);
        if (address_.port.names_host && !address_.only_watches) {
            const Message warning("anyone who can reach this address can transmit on the bus",
                                  {"use-watch"});
            hub.tally().warn(warning.at(description()));
        }
    }

    std::string description() const override {
        return server_ ? std::string(protocol_of(address_.kind).prefix) + server_->name()
                       : clients_.front()->name();
    }

    void prepare(EventLoop& loop) override {
        for (const auto& client : clients_) client->prepare(loop);
        loop.watch(caller_, server_ && !loop.is_draining() ? server_->watch() : Watch{});
    }

    void serve(Instant now) override {
        for (const auto& client : clients_) client->serve(now);
        if (caller_.fired()) admit();
    }

    void flush() override {
        for (const auto& client : clients_) client->flush();
        forget_those_gone();
    }

    void close() override {
        for (const auto& client : clients_) client->close();
    }

private:
    void add_client(std::unique_ptr<Port> port) {
        clients_.push_back(std::make_unique<Client>(std::move(port), address_, options_, hub_));
    }

    void admit() {
        std::unique_ptr<Port> port = server_->accept();
        if (!port) return;
        // One that has just gone must not keep its successor out, nor from setting the bit rate.
        for (const auto& client : clients_) client->catch_up();
        forget_those_gone();
        const bool is_full = clients_.size() == most_clients;
        hub_.tally().say(is_full ? fmt::format("{}: turned away, because the bus has {} clients",
                                               port->name(), most_clients)
                                 : port->name() + ": a peer has connected");
        if (!is_full) add_client(std::move(port));
    }

    void forget_those_gone() {
        if (!server_) return;
        std::erase_if(clients_, [](const std::unique_ptr<Client>& client) {
            if (!client->connected()) client->close();
            return !client->connected();
        });
    }

    const BusAddress address_;
    const BusOptions& options_;
    Hub& hub_;
    std::unique_ptr<PortServer> server_;
    Watch caller_;
    std::vector<std::unique_ptr<Client>> clients_;
};

}  // namespace

std::unique_ptr<Bus> open_client_bus(const BusAddress& address, const BusOptions& options,
                                     Hub& hub) {
    return std::make_unique<ClientBus>(address, options, hub);
}

}  // namespace canfdcom
