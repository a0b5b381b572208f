/* Serial ports through libserialport, 8N1, with what that library leaves out: symbolic links are
 * resolved, the port is locked against other programs, and a hang-up is told from silence. */
#pragma once

#include "device/link.h"

typedef enum { SERIAL_FLOW_NONE, SERIAL_FLOW_RTS_CTS } SerialFlow;

typedef struct {
    const char *path;    /* copied */
    const char *setting; /* the key that names the port, for remedies: "machine.port" */
    int baud;
    SerialFlow flow;
} SerialOptions;

/* Closing drops whatever is unsent, so wait for link_unsent to reach 0 where that matters. */
Link *serial_link_create(const SerialOptions *options);

typedef struct {
    char path[128];
    char stable_path[256]; /* under /dev/serial/by-id, or empty */
    char description[160];
    bool usb;
} SerialPortInfo;

/* Fills at most `capacity` entries, USB ports first, and returns how many. */
size_t serial_list_ports(SerialPortInfo *ports, size_t capacity);

/* Whether the port exists, may be opened by this user, and is not held by another panto. The port
 * is not opened, since that would reset most boards. */
bool serial_check_port(const SerialOptions *options, Error *error);
