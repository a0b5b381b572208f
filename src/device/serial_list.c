/* Lists the PC's serial ports, with the names that survive replugging. */
#include <glob.h>
#include <libserialport.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "device/serial.h"

static void find_stable_path(SerialPortInfo *port)
{
    glob_t links = {0};
    if (glob("/dev/serial/by-id/*", 0, NULL, &links) == 0) {
        for (size_t i = 0; i < links.gl_pathc; i++) {
            char target[PATH_MAX];
            if (realpath(links.gl_pathv[i], target) && strcmp(target, port->path) == 0)
                string_copy_printable(port->stable_path, sizeof port->stable_path,
                                      links.gl_pathv[i]);
        }
    }
    globfree(&links);
}

static void describe(const struct sp_port *found, SerialPortInfo *port)
{
    const char *description = sp_get_port_description(found);
    *port = (SerialPortInfo){.usb = sp_get_port_transport(found) == SP_TRANSPORT_USB};
    string_copy_printable(port->path, sizeof port->path, sp_get_port_name(found));
    string_copy_printable(port->description, sizeof port->description,
                          description ? description : "");
    find_stable_path(port);
}

size_t serial_list_ports(SerialPortInfo *ports, size_t capacity)
{
    struct sp_port **found;
    if (sp_list_ports(&found) != SP_OK)
        return 0;
    size_t count = 0;
    for (int usb = 1; usb >= 0; usb--)
        for (size_t i = 0; found[i] && count < capacity; i++)
            if ((sp_get_port_transport(found[i]) == SP_TRANSPORT_USB) == usb)
                describe(found[i], &ports[count++]);
    sp_free_port_list(found);
    return count;
}
