/* Serves the solver to PLCs over Modbus TCP. docs/gateway.md gives the registers and the handshake. */
#define _DEFAULT_SOURCE
#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <modbus.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "block.h"
#include "registers.h"

/* A request is a header, whose last byte is the unit, then a function code and its data. */
enum { CLIENTS = 16, LENGTH_AT = 4, UNIT_AT = 6, FUNCTION_AT = 7 };

struct client {
    int socket, received; /* A free slot has socket -1. */
    unsigned long long last_heard;
    uint8_t request[MODBUS_TCP_MAX_ADU_LENGTH];
};

static struct client clients[CLIENTS];
static unsigned long long events;
static modbus_t *modbus;
static modbus_mapping_t *registers;
static struct block block;
static volatile sig_atomic_t stopping;

static void stop(int number) { stopping = number; }

static int word(const uint8_t *at) { return at[0] << 8 | at[1]; }

static void hang_up(struct client *client) {
    if (client->socket >= 0) close(client->socket);
    client->socket = -1, client->received = 0, client->last_heard = 0;
}

/* A PLC that lost power never closes its connection, so when all slots are taken the longest silent one goes. */
static void welcome(int listener) {
    int socket = accept(listener, NULL, NULL), on = 1;
    if (socket < 0) return;
    struct client *slot = clients;
    for (struct client *other = clients; other < clients + CLIENTS; other++)
        if (other->last_heard < slot->last_heard) slot = other;
    hang_up(slot);
    slot->socket = socket, slot->last_heard = ++events;
    if (fcntl(socket, F_SETFL, O_NONBLOCK) < 0 || setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on) < 0) hang_up(slot);
}

static int counts_up_to(const uint8_t *count, int most) { return word(count) >= 1 && word(count) <= most; }

/* Whether a count of registers, a count of bytes and that many bytes end the request. */
static int carries_values(const uint8_t *count, const uint8_t *end, int most) {
    return end - count >= 3 && counts_up_to(count, most) && count[2] == 2 * word(count) && end - count == 3 + count[2];
}

/* The exception that a request earns, or 0. modbus_reply trusts the counts in a request, and sleeps on a bad one. */
static unsigned fault_of(const uint8_t *request, int length) {
    const uint8_t *data = request + FUNCTION_AT + 1, *end = request + length;
    int sound;
    switch (request[FUNCTION_AT]) {
    case MODBUS_FC_READ_HOLDING_REGISTERS:
    case MODBUS_FC_READ_INPUT_REGISTERS: sound = end - data == 4 && counts_up_to(data + 2, MODBUS_MAX_READ_REGISTERS); break;
    case MODBUS_FC_WRITE_SINGLE_REGISTER: sound = end - data == 4; break;
    case MODBUS_FC_WRITE_MULTIPLE_REGISTERS: sound = carries_values(data + 2, end, MODBUS_MAX_WRITE_REGISTERS); break;
    default: return MODBUS_EXCEPTION_ILLEGAL_FUNCTION;
    }
    return sound ? 0 : MODBUS_EXCEPTION_ILLEGAL_DATA_VALUE;
}

static int answer(struct client *client, int length) {
    unsigned fault = fault_of(client->request, length);
    modbus_set_socket(modbus, client->socket);
    if (fault) {
        client->request[FUNCTION_AT] &= 0x7f; /* The reply adds 0x80 to it. */
        return modbus_reply_exception(modbus, client->request, fault);
    }
    block_scan(&block); /* So that a read sees the latest. */
    int sent = modbus_reply(modbus, client->request, length, registers);
    block_scan(&block); /* So that no edge of Execute is missed. */
    return sent;
}

/* Gathers requests here, since modbus_receive would hold up every client while one is half sent. */
static void listen_to(struct client *client) {
    ssize_t got = read(client->socket, client->request + client->received, sizeof client->request - (size_t)client->received);
    if (got == 0 || (got < 0 && errno != EAGAIN && errno != EINTR)) hang_up(client);
    if (got <= 0) return;
    client->received += (int)got, client->last_heard = ++events;
    while (client->received >= UNIT_AT) {
        int length = UNIT_AT + word(client->request + LENGTH_AT);
        int is_modbus = word(client->request + 2) == 0 && length > FUNCTION_AT && length <= MODBUS_TCP_MAX_ADU_LENGTH;
        if (is_modbus && client->received < length) return;
        if (!is_modbus || answer(client, length) < 0) {
            hang_up(client);
            return;
        }
        client->received -= length;
        memmove(client->request, client->request + length, (size_t)client->received);
    }
}

static int serve(int listener) {
    struct pollfd waiting[CLIENTS + 1] = {[CLIENTS] = {listener, POLLIN, 0}};
    for (int i = 0; i < CLIENTS; i++) clients[i].socket = -1;
    while (!stopping) {
        for (int i = 0; i < CLIENTS; i++) waiting[i] = (struct pollfd){clients[i].socket, POLLIN, 0};
        int ready = poll(waiting, CLIENTS + 1, 200);
        if (ready < 0 && errno != EINTR) return perror("poll"), 1;
        for (int i = 0; ready > 0 && i < CLIENTS; i++)
            if (waiting[i].revents) listen_to(clients + i);
        if (ready > 0 && waiting[CLIENTS].revents) welcome(listener);
    }
    for (int i = 0; i < CLIENTS; i++) hang_up(clients + i);
    return 0;
}

/* libmodbus reads any address that starts with 0 as "all interfaces", so only 0.0.0.0 may. */
static int read_arguments(char **arguments, const char **address, long *port) {
    struct in_addr parsed;
    for (char *end; *arguments; arguments += 2) {
        if (!arguments[1]) return 0;
        if (strcmp(*arguments, "--listen") == 0) *address = arguments[1];
        else if (strcmp(*arguments, "--port") != 0) return 0;
        else if (*port = strtol(arguments[1], &end, 10), *end || end == arguments[1]) return 0;
    }
    return inet_pton(AF_INET, *address, &parsed) == 1 && (**address != '0' || !parsed.s_addr) && *port >= 0 && *port <= 65535;
}

int main(int argc, char **argv) {
    const char *address = "127.0.0.1";
    long port = 1502, cores = sysconf(_SC_NPROCESSORS_ONLN);
    if (argc < 1 || !read_arguments(argv + 1, &address, &port))
        return fputs("usage: gateway [--listen IPV4_ADDRESS] [--port 0..65535]\n", stderr), 2;
    signal(SIGINT, stop);
    signal(SIGTERM, stop);
    signal(SIGPIPE, SIG_IGN);

    modbus = modbus_new_tcp(address, (int)port);
    registers = modbus_mapping_new(0, 0, HOLDING_REGISTERS, INPUT_REGISTERS);
    block.result = rp_result_new();
    struct sockaddr_in bound;
    int status = 1, listener = modbus && registers && block.result ? modbus_tcp_listen(modbus, CLIENTS) : -1;
    if (listener < 0 || fcntl(listener, F_SETFL, O_NONBLOCK) < 0 ||
        getsockname(listener, (struct sockaddr *)&bound, &(socklen_t){sizeof bound}) < 0) {
        fprintf(stderr, "cannot listen on %s:%ld: %s\n", address, port, modbus_strerror(errno));
    } else {
        block.holding = registers->tab_registers;
        block.input = registers->tab_input_registers;
        block.default_threads = cores > 1 ? (int)cores - 1 : 1; /* One core stays free for answering. */
        printf("Listening on %s:%d. Modbus has no authentication.\n", inet_ntoa(bound.sin_addr), ntohs(bound.sin_port));
        fflush(stdout);
        status = serve(listener);
    }
    if (listener >= 0) close(listener);
    rp_result_free(block.result); /* This stops a running solve. */
    modbus_mapping_free(registers);
    modbus_free(modbus);
    return status;
}
