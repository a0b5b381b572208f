/* See halt_signal.h. */
#include "station/protocol/halt_signal.h"

#include <pthread.h>
#include <stdatomic.h>

#include "station/protocol/wake.h"

static atomic_int halt_fd = -1;

static void open_fd(void)
{
    atomic_store(&halt_fd, wake_open());
}

int halt_signal_fd(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, open_fd);
    return atomic_load(&halt_fd);
}

void halt_signal_raise(void)
{
    if (atomic_load(&halt_fd) >= 0)
        wake_up(atomic_load(&halt_fd));
}
