/* A person's word to start, and whether it still stands. */
#include "station/core.h"

void order_give(Station *station, const QueuedRequest *queued, OrderKind kind)
{
    StartOrder *order = &station->cycle.order;
    *order = (StartOrder){
        .kind = kind, .halt_counts = queued->halt_counts, .faults = station->machine.fault_count};
    string_copy(order->by, sizeof order->by, queued->request.from.name);
}

bool order_was_halted(Station *station)
{
    return inbox_halted_since(&station->inbox, station->cycle.order.halt_counts);
}

bool order_stands(Station *station)
{
    return !order_was_halted(station) &&
           station->cycle.order.faults == station->machine.fault_count &&
           !atomic_load(&station->ending);
}
