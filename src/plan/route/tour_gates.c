/* A shortest path through the stops' gates, layer by layer. */
#include "plan/route/tour_gates.h"

#include "plan/route/tour_leg.h"

/* A gate as the next layer sees it. */
typedef struct {
    FourPorts out;
    float so_far_s; /* beyond the least of the layer before, which keeps it precise */
} GateExit;

typedef ARRAY(GateExit) GateExits;

/* Fills `next`, and adds to `came_from` the best of `exits` for each gate. */
static void add_layer(const LegModel *model, const GateExits *exits, const TourGate *gates,
                      size_t count, GateExits *next, Ints *came_from)
{
    float base_s = INFINITY;
    for (size_t i = 0; i < exits->count; i++)
        base_s = exits->items[i].so_far_s < base_s ? exits->items[i].so_far_s : base_s;
    ARRAY_RESERVE(next, count);
    next->count = count;
    for (size_t first = 0; first < count; first += QUAD_LANES) {
        const TourPort *in[QUAD_LANES];
        for (size_t lane = 0; lane < QUAD_LANES; lane++)
            in[lane] = &gates[first + lane < count ? first + lane : first].in;
        FourPorts ports = four_ports(model, in[0], in[1], in[2], in[3]);
        Quad least_s = quad_of(INFINITY), best = quad_of(0);
        for (int i = 0; i < (int)exits->count; i++) {
            const GateExit *from = &exits->items[i];
            Quad seconds = from->so_far_s - base_s + four_legs_s(model, &from->out, &ports);
            best = quad_choose(seconds < least_s, quad_of((float)i), best);
            least_s = quad_least(seconds, least_s);
        }
        for (size_t lane = 0; lane < QUAD_LANES && first + lane < count; lane++) {
            const TourGate *gate = &gates[first + lane];
            next->items[first + lane] =
                (GateExit){one_port(model, &gate->out), least_s[lane] + (float)gate->cost_s};
            ARRAY_PUSH(came_from, (int)best[lane]);
        }
    }
}

void tour_best_gates(const TourProblem *problem, const TourGate *depot, const size_t *stops,
                     size_t count, const TourGate **chosen)
{
    LegModel model = leg_model(problem);
    GateExits layers[2] = {{0}, {0}};
    Ints came_from = {0};
    ARRAY_RESERVE(&came_from, problem->gates.count + 1);
    ARRAY_PUSH(&layers[0], (GateExit){one_port(&model, &depot->out), 0});
    for (size_t i = 0; i < count; i++) {
        TourStop stop = problem->stops.items[stops[i]];
        add_layer(&model, &layers[i % 2], problem->gates.items + stop.first_gate, stop.gate_count,
                  &layers[(i + 1) % 2], &came_from);
    }
    add_layer(&model, &layers[count % 2], depot, 1, &layers[(count + 1) % 2], &came_from);
    size_t first = came_from.count - 1, gate = 0;
    for (size_t i = count; i-- > 0;) {
        TourStop stop = problem->stops.items[stops[i]];
        gate = (size_t)came_from.items[first + gate];
        chosen[i] = &problem->gates.items[stop.first_gate + gate];
        first -= stop.gate_count;
    }
    ARRAY_FREE(&layers[0]);
    ARRAY_FREE(&layers[1]);
    ARRAY_FREE(&came_from);
}
