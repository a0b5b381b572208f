/* Lets a signal handler stop the machine through the socket's thread. The station's own thread,
 * which a signal also wakes, may be waiting for the disk. */
#pragma once

/* Safe in a signal handler. It does nothing before a server has opened. */
void halt_signal_raise(void);
/* For poll(). It stays open for the life of the process, so a handler can always write to it. */
int halt_signal_fd(void);
