#include "device/serial.h"

#include <errno.h>
#include <fcntl.h>
#include <libserialport.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <termios.h>
#include <unistd.h>

#include "base/memory.h"

typedef struct {
    Link link;
    SerialOptions options;
    char *path, *setting;
    struct sp_port *port;
    int descriptor;
} SerialLink;

static bool fail_port(const SerialOptions *options, int cause, Error *error)
{
    if (cause == EACCES || cause == EPERM)
        return FAIL(error,
                    "Join the group panto (sudo adduser $USER panto) and log in again. If panto "
                    "was not installed system-wide, join dialout instead.",
                    "no permission to open the serial port %s", options->path);
    if (cause == EBUSY || cause == EWOULDBLOCK)
        return FAIL(error, "Close the other program; `fuser -v` on the port names it.",
                    "the serial port %s is in use by another program", options->path);
    char remedy[200];
    snprintf(remedy, sizeof remedy,
             "Check the cable and the power, and set %s to a port that `panto ports` lists.%s",
             options->setting,
             strcmp(options->setting, "machine.port") == 0
                 ? " On the screen, the guide (j) lets you choose it."
                 : "");
    if (!options->path[0])
        return FAIL(error, remedy, "no serial port is set");
    if (cause == ENOTTY)
        return FAIL(error, remedy, "%s is not a serial port", options->path);
    return FAIL(error, remedy, "cannot open the serial port %s: %s", options->path,
                strerror(cause));
}

/* The kernel lists every flock by the device and inode of its file. */
static bool is_locked(const struct stat *port)
{
    char wanted[64], line[256];
    snprintf(wanted, sizeof wanted, " %02x:%02x:%lu ", major(port->st_dev), minor(port->st_dev),
             (unsigned long)port->st_ino);
    FILE *locks = fopen("/proc/locks", "re");
    if (!locks)
        return false;
    bool locked = false;
    while (!locked && fgets(line, sizeof line, locks))
        locked = strstr(line, wanted) != NULL;
    fclose(locks);
    return locked;
}

bool serial_check_port(const SerialOptions *options, Error *error)
{
    struct stat port;
    if (stat(options->path, &port) != 0)
        return fail_port(options, errno, error);
    if (!S_ISCHR(port.st_mode))
        return fail_port(options, ENOTTY, error);
    if (access(options->path, R_OK | W_OK) != 0)
        return fail_port(options, errno, error);
    return !is_locked(&port) || fail_port(options, EBUSY, error);
}

static void serial_close(Link *link)
{
    SerialLink *serial = (SerialLink *)link;
    if (serial->descriptor >= 0) {
        if (sp_output_waiting(serial->port) > 0)
            sp_flush(serial->port, SP_BUF_OUTPUT); /* or close() would wait for the device */
        ioctl(serial->descriptor, TIOCNXCL);
        sp_close(serial->port);
    }
    if (serial->port)
        sp_free_port(serial->port);
    serial->port = NULL;
    serial->descriptor = -1;
}

/* libserialport 0.1.1 accepts RTS/CTS but puts its flag in the wrong word, so it never acts. */
static bool set_handshake(int descriptor, bool wanted)
{
    struct termios line;
    if (tcgetattr(descriptor, &line) != 0)
        return false;
    line.c_cflag = wanted ? line.c_cflag | CRTSCTS : line.c_cflag & ~CRTSCTS;
    return tcsetattr(descriptor, TCSANOW, &line) == 0 && tcgetattr(descriptor, &line) == 0 &&
           wanted == ((line.c_cflag & CRTSCTS) != 0);
}

static bool configure(SerialLink *serial)
{
    struct sp_port *port = serial->port;
    return sp_set_baudrate(port, serial->options.baud) == SP_OK && sp_set_bits(port, 8) == SP_OK &&
           sp_set_parity(port, SP_PARITY_NONE) == SP_OK && sp_set_stopbits(port, 1) == SP_OK &&
           sp_set_flowcontrol(port, SP_FLOWCONTROL_NONE) == SP_OK &&
           set_handshake(serial->descriptor, serial->options.flow == SERIAL_FLOW_RTS_CTS);
}

static bool claim(SerialLink *serial, const char *real_path, Error *error)
{
    const SerialOptions *options = &serial->options;
    if (sp_get_port_by_name(real_path, &serial->port) != SP_OK) {
        serial->port = NULL;
        return fail_port(options, ENOTTY, error);
    }
    if (sp_open(serial->port, SP_MODE_READ_WRITE) != SP_OK)
        return fail_port(options, sp_last_error_code(), error);
    sp_get_port_handle(serial->port, &serial->descriptor);
    fcntl(serial->descriptor, F_SETFD, FD_CLOEXEC);
    if (flock(serial->descriptor, LOCK_EX | LOCK_NB) != 0) {
        sp_close(serial->port); /* leaving its holder's output and exclusive mode alone */
        serial->descriptor = -1;
        return fail_port(options, EBUSY, error);
    }
    ioctl(serial->descriptor, TIOCEXCL);
    if (!configure(serial))
        return FAIL(error, "Choose a baud rate and a flow control that the port supports.",
                    "cannot set %s to %d baud with this flow control", options->path,
                    options->baud);
    return true;
}

static bool serial_open(Link *link, Error *error)
{
    SerialLink *serial = (SerialLink *)link;
    serial_close(link);
    /* Checked first, because merely opening a port changes its settings under its holder. */
    if (!serial_check_port(&serial->options, error))
        return false;
    char real_path[PATH_MAX];
    if (!realpath(serial->path, real_path))
        return fail_port(&serial->options, errno, error);
    if (claim(serial, real_path, error))
        return true;
    serial_close(link);
    return false;
}

static bool has_hung_up(const SerialLink *serial)
{
    struct pollfd watched = {serial->descriptor, POLLIN, 0};
    return poll(&watched, 1, 0) > 0 && (watched.revents & (POLLHUP | POLLERR | POLLNVAL));
}

/* libserialport reports a full buffer as a failure, and a hang-up as no data. */
static long outcome(const SerialLink *serial, enum sp_return result)
{
    if (result > 0)
        return result;
    bool failed = result < 0 && sp_last_error_code() != EAGAIN && sp_last_error_code() != EINTR;
    return failed || has_hung_up(serial) ? LINK_LOST : 0;
}

static long serial_read(Link *link, void *bytes, size_t capacity)
{
    SerialLink *serial = (SerialLink *)link;
    return serial->port ? outcome(serial, sp_nonblocking_read(serial->port, bytes, capacity))
                        : LINK_LOST;
}

static long serial_write(Link *link, const void *bytes, size_t count)
{
    SerialLink *serial = (SerialLink *)link;
    return serial->port ? outcome(serial, sp_nonblocking_write(serial->port, bytes, count))
                        : LINK_LOST;
}

static size_t serial_unsent(Link *link)
{
    SerialLink *serial = (SerialLink *)link;
    int waiting = serial->port ? sp_output_waiting(serial->port) : 0;
    return waiting > 0 ? (size_t)waiting : 0;
}

static int serial_descriptor(const Link *link)
{
    return ((const SerialLink *)link)->descriptor;
}

static void serial_destroy(Link *link)
{
    SerialLink *serial = (SerialLink *)link;
    free(serial->path);
    free(serial->setting);
    free(serial);
}

Link *serial_link_create(const SerialOptions *options)
{
    static const LinkOperations operations = {.open = serial_open,
                                              .close = serial_close,
                                              .read = serial_read,
                                              .write = serial_write,
                                              .destroy = serial_destroy,
                                              .unsent = serial_unsent,
                                              .descriptor = serial_descriptor};
    SerialLink *serial = NEW(SerialLink, 1);
    *serial = (SerialLink){.link = {&operations}, .options = *options, .descriptor = -1};
    serial->options.path = serial->path = string_duplicate(options->path);
    serial->options.setting = serial->setting = string_duplicate(options->setting);
    return &serial->link;
}
