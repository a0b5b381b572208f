#include "device/grbl/link_simulator.h"

typedef struct {
    Link link;
    GrblSim *sim;
} SimulatorLink;

static GrblSim *sim_of(Link *link)
{
    return ((SimulatorLink *)link)->sim;
}

static bool simulator_open(Link *link, Error *error)
{
    return grbl_sim_open(sim_of(link)) ||
           FAIL(error, "Plug it in again.", "the simulated controller is unplugged");
}

static void simulator_close(Link *link)
{
    (void)link;
}

static long simulator_read(Link *link, void *bytes, size_t capacity)
{
    return grbl_sim_read(sim_of(link), bytes, capacity);
}

static long simulator_write(Link *link, const void *bytes, size_t count)
{
    return grbl_sim_write(sim_of(link), bytes, count);
}

static void simulator_advance(Link *link, double now_s)
{
    grbl_sim_advance(sim_of(link), now_s);
}

static void simulator_destroy(Link *link)
{
    free(link);
}

Link *simulator_link_create(GrblSim *sim)
{
    static const LinkOperations operations = {.open = simulator_open,
                                              .close = simulator_close,
                                              .read = simulator_read,
                                              .write = simulator_write,
                                              .destroy = simulator_destroy,
                                              .advance = simulator_advance};
    SimulatorLink *simulator = NEW(SimulatorLink, 1);
    *simulator = (SimulatorLink){{&operations}, sim};
    return &simulator->link;
}
