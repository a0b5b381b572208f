/* A byte link to a device: a serial port, or a simulator behind the same operations. Only
 * link_wait ever blocks. A link starts closed, and can be opened again after it was lost. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"

enum { LINK_LOST = -1 };

typedef struct Link Link;

typedef struct {
    bool (*open)(Link *link, Error *error);
    void (*close)(Link *link);
    long (*read)(Link *link, void *bytes, size_t capacity);
    long (*write)(Link *link, const void *bytes, size_t count);
    void (*destroy)(Link *link);
    size_t (*unsent)(Link *link);              /* optional */
    int (*descriptor)(const Link *link);       /* optional */
    void (*advance)(Link *link, double now_s); /* optional: simulators live on injected time */
} LinkOperations;

/* An implementation puts this first in its own struct. */
struct Link {
    const LinkOperations *operations;
};

bool link_open(Link *link, Error *error);
void link_close(Link *link);
void link_destroy(Link *link);

/* Both return the number of bytes moved, which may be 0 or short, or LINK_LOST. */
long link_read(Link *link, void *bytes, size_t capacity);
long link_write(Link *link, const void *bytes, size_t count);

/* Bytes written but still waiting in the driver, as when flow control holds them back. */
size_t link_unsent(Link *link);

/* The descriptor to poll, or -1 for a closed link or a simulator. */
int link_descriptor(const Link *link);

/* Lets a simulated device run up to now_s. */
void link_advance(Link *link, double now_s);

typedef enum { LINK_READABLE, LINK_WRITABLE } LinkEvent;

/* Sleeps until the event, a hang-up, a signal or the timeout. */
void link_wait(const Link *link, LinkEvent event, double timeout_s);
