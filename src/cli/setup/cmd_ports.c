/* panto ports: the serial ports that machine.port could name. */
#include <stdio.h>

#include "cli/command.h"
#include "device/serial.h"

static bool run(const Invocation *call, Error *error)
{
    (void)call;
    (void)error;
    SerialPortInfo ports[64];
    size_t count = serial_list_ports(ports, COUNT_OF(ports));
    for (size_t i = 0; i < count; i++) {
        printf("%-14s %s%s\n", ports[i].path, ports[i].usb ? "USB: " : "", ports[i].description);
        if (ports[i].stable_path[0])
            printf("%-14s %s\n", "", ports[i].stable_path);
    }
    if (count == 0)
        puts("No serial port was found. Check the cable and the controller's power.");
    return true;
}

const Command ports_command = {
    .name = "ports",
    .arguments = "",
    .summary = "List the serial ports",
    .details =
        "For machine.port, prefer the name under /dev/serial/by-id: it survives replugging.\n",
    .run = run,
};
