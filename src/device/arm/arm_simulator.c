/* Sends a line whenever time has passed, as a board that streams its counts does. */
#include "device/arm/arm_simulator.h"

#include <string.h>

#include "format/arm_protocol.h"

typedef struct {
    Link link;
    Arm arm;
    ArmMessage message;
    Text unread;
} Simulator;

static bool open_link(Link *link, Error *error)
{
    (void)link, (void)error;
    return true;
}

static void close_link(Link *link)
{
    text_clear(&((Simulator *)link)->unread);
}

static long read_link(Link *link, void *bytes, size_t capacity)
{
    Text *unread = &((Simulator *)link)->unread;
    size_t count = unread->size < capacity ? unread->size : capacity;
    if (count > 0) {
        memcpy(bytes, unread->data, count);
        memmove(unread->data, unread->data + count, unread->size - count + 1);
        unread->size -= count;
    }
    return (long)count;
}

static long write_link(Link *link, const void *bytes, size_t count)
{
    (void)link, (void)bytes;
    return (long)count;
}

static void destroy_link(Link *link)
{
    text_free(&((Simulator *)link)->unread);
    free(link);
}

static void advance(Link *link, double now_s)
{
    (void)now_s;
    Simulator *simulator = (Simulator *)link;
    arm_encode(&simulator->message, &simulator->unread);
}

Link *arm_simulator_create(const Arm *arm)
{
    static const LinkOperations operations = {.open = open_link,
                                              .close = close_link,
                                              .read = read_link,
                                              .write = write_link,
                                              .destroy = destroy_link,
                                              .advance = advance};
    Simulator *simulator = NEW(Simulator, 1);
    *simulator = (Simulator){.link = {&operations}, .arm = *arm};
    arm_simulator_point_at(&simulator->link, GAUGE_LOWER, 0);
    return &simulator->link;
}

void arm_simulator_point_at(Link *link, GaugeLine line, size_t stop)
{
    Simulator *simulator = (Simulator *)link;
    double turn = (double)(stop % ARM_SIMULATOR_STOPS) / ARM_SIMULATOR_STOPS;
    simulator->message =
        (ArmMessage){.says = ARM_SAYS_COUNTS, .shown = sim_shoe_touch(&simulator->arm, line, turn)};
}
