#include "device/link.h"

#include <math.h>
#include <poll.h>

bool link_open(Link *link, Error *error)
{
    return link->operations->open(link, error);
}

void link_close(Link *link)
{
    link->operations->close(link);
}

void link_destroy(Link *link)
{
    if (!link)
        return;
    link_close(link);
    link->operations->destroy(link);
}

long link_read(Link *link, void *bytes, size_t capacity)
{
    return link->operations->read(link, bytes, capacity);
}

long link_write(Link *link, const void *bytes, size_t count)
{
    return link->operations->write(link, bytes, count);
}

size_t link_unsent(Link *link)
{
    return link->operations->unsent ? link->operations->unsent(link) : 0;
}

int link_descriptor(const Link *link)
{
    return link->operations->descriptor ? link->operations->descriptor(link) : -1;
}

void link_advance(Link *link, double now_s)
{
    if (link->operations->advance)
        link->operations->advance(link, now_s);
}

void link_wait(const Link *link, LinkEvent event, double timeout_s)
{
    struct pollfd watched = {link_descriptor(link), event == LINK_READABLE ? POLLIN : POLLOUT, 0};
    poll(&watched, 1, (int)ceil(1000 * fmax(0, timeout_s)));
}
