/* Lets the real libserialport open a pseudo-terminal, which has no entry under /sys/class/tty and
 * no modem lines. Use it with LD_PRELOAD, or include this file in a test program. Everything else
 * goes straight to the kernel. */
#include <fcntl.h>
#include <stdarg.h>
#include <stdbool.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

/* NOLINTBEGIN(bugprone-reserved-identifier,readability-inconsistent-declaration-parameter-name) */

static bool is_pty_entry(const char *path)
{
    return strncmp(path, "/sys/class/tty/pts/", strlen("/sys/class/tty/pts/")) == 0;
}

int lstat(const char *path, struct stat *status)
{
    if (!is_pty_entry(path))
        return fstatat(AT_FDCWD, path, status, AT_SYMLINK_NOFOLLOW);
    *status = (struct stat){.st_mode = S_IFLNK};
    return 0;
}

/* What lstat was called in the C library that Debian's libserialport was built against. */
int __lxstat(int version, const char *path, struct stat *status);
int __lxstat(int version, const char *path, struct stat *status)
{
    (void)version;
    return lstat(path, status);
}

ssize_t readlink(const char *path, char *target, size_t size)
{
    if (!is_pty_entry(path))
        return readlinkat(AT_FDCWD, path, target, size);
    return stpncpy(target, "../../devices/virtual/tty/pts", size) - target;
}

int ioctl(int descriptor, unsigned long request, ...)
{
    va_list arguments;
    va_start(arguments, request);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);
    if (request == TIOCMGET)
        *(int *)argument = TIOCM_DTR | TIOCM_RTS | TIOCM_CTS | TIOCM_DSR;
    if (request == TIOCMGET || request == TIOCMBIS || request == TIOCMBIC)
        return 0;
    return (int)syscall(SYS_ioctl, descriptor, request, argument);
}

/* NOLINTEND(bugprone-reserved-identifier,readability-inconsistent-declaration-parameter-name) */
