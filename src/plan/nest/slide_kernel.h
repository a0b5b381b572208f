/* The best small move of one part, judged by its contacts alone.
 *
 * The loss is concave between the lines on which the part just touches something, so its least
 * values lie where two such lines cross. All crossings of the eight nearest lines are tried. */
#pragma once

#include "plan/nest/collide_kernel.h"
#include "plan/nest/scan_kernel.h"

/* The foot of each line, and then its crossings with the lines 1, 2, 3 and 4 lanes on. */
enum { BATCHES = 5 };

/* The lines n . s + depth = 0. Each stands twice, so that a later start gives them rotated. */
typedef struct {
    float nx[2 * LANES], ny[2 * LANES], depth_mm[2 * LANES];
} Lines;

LANE_CALL void add_wall(Contacts *contacts, int *count, float nx, float ny, float depth_mm,
                        float reach_mm)
{
    contacts->nx[*count] = nx;
    contacts->ny[*count] = ny;
    contacts->depth_mm[*count] = depth_mm;
    *count += depth_mm > -reach_mm;
}

LANE_CALL void nearest_lines(Contacts *contacts, const Leeway *leeway, Lines *lines)
{
    int count = contacts->count;
    float reach_mm = leeway->reach_mm, keys[MOST_CONTACTS + 2 * LANES];
    add_wall(contacts, &count, -1, 0, leeway->min_x, reach_mm);
    add_wall(contacts, &count, 0, -1, leeway->min_y, reach_mm);
    add_wall(contacts, &count, 1, 0, -leeway->max_x, reach_mm);
    add_wall(contacts, &count, 0, 1, -leeway->max_y, reach_mm);
    for (int i = 0; i < count; i++)
        keys[i] = fabsf(contacts->depth_mm[i]) + reach_mm * 1e-5F * (float)i;
    lanes_store(keys + count, lanes_all(FLT_MAX));
    /* Spare lanes hold the end of the reach to the left, which is where a pull leads. */
    int room = LANES - (leeway->pull > 0);
    lanes_store(lines->nx, lanes_all(1));
    lanes_store(lines->ny, lanes_all(0));
    lanes_store(lines->depth_mm, lanes_all(reach_mm));
    for (int i = 0; i < count; i++) {
        int rank = 0;
        for (int k = 0; k < count; k += LANES)
            rank += __builtin_popcount(lanes_less(lanes_load(keys + k), lanes_all(keys[i])));
        rank = rank < room ? rank : LANES;
        lines->nx[rank] = contacts->nx[i];
        lines->ny[rank] = contacts->ny[i];
        lines->depth_mm[rank] = contacts->depth_mm[i];
    }
    lanes_store(lines->nx + LANES, lanes_load(lines->nx));
    lanes_store(lines->ny + LANES, lanes_load(lines->ny));
    lanes_store(lines->depth_mm + LANES, lanes_load(lines->depth_mm));
}

LANE_CALL void crossings(const Lines *lines, int batch, const Leeway *leeway, Octet *x, Octet *y)
{
    Octet zero = lanes_all(0), ax = lanes_load(lines->nx), ay = lanes_load(lines->ny);
    Octet off = lanes_sub(zero, lanes_load(lines->depth_mm)), reach = lanes_all(leeway->reach_mm);
    Octet foot = lanes_min(lanes_max(off, lanes_sub(zero, reach)), reach), along = zero;
    if (batch) {
        /* From the foot of one line along it to the other, but not out of reach. */
        Octet bx = lanes_load(lines->nx + batch), by = lanes_load(lines->ny + batch);
        Octet sine = lanes_sub(lanes_mul(ax, by), lanes_mul(ay, bx));
        Octet cosine = lanes_add(lanes_mul(ax, bx), lanes_mul(ay, by));
        Octet left = lanes_add(lanes_load(lines->depth_mm + batch), lanes_mul(foot, cosine));
        Octet most = lanes_sqrt(lanes_sub(lanes_mul(reach, reach), lanes_mul(foot, foot)));
        along =
            lanes_div(lanes_mul(left, sine), lanes_add(lanes_mul(sine, sine), lanes_all(1e-12F)));
        along = lanes_min(lanes_max(along, lanes_sub(zero, most)), most);
    }
    *x = lanes_add(lanes_mul(foot, ax), lanes_mul(along, ay));
    *y = lanes_sub(lanes_mul(foot, ay), lanes_mul(along, ax));
    *x = lanes_min(lanes_max(*x, lanes_all(leeway->min_x)), lanes_all(leeway->max_x));
    *y = lanes_min(lanes_max(*y, lanes_all(leeway->min_y)), lanes_all(leeway->max_y));
}

static Slide best_slide(Contacts *contacts, const Leeway *leeway)
{
    Lines lines;
    nearest_lines(contacts, leeway, &lines);
    Octet x[BATCHES], y[BATCHES], loss[BATCHES], zero = lanes_all(0);
#pragma GCC unroll 5
    for (int b = 0; b < BATCHES; b++) {
        crossings(&lines, b, leeway, &x[b], &y[b]);
        loss[b] = zero;
    }
    /* Half the tolerance, so that what is free here is still free when it is measured. */
    Octet touching = lanes_all(TOUCHING_MM / 2);
    for (int n = 0, i = 0; n < contacts->neighbour_count; n++) {
        Octet sum[BATCHES] = {zero, zero, zero, zero, zero};
        for (; i < contacts->neighbours[n].end; i++) {
#pragma GCC unroll 5
            for (int b = 0; b < BATCHES; b++) {
                Octet depth = lanes_add(lanes_dot(x[b], y[b], contacts->nx[i], contacts->ny[i]),
                                        lanes_sub(lanes_all(contacts->depth_mm[i]), touching));
                sum[b] = lanes_add(
                    sum[b], lanes_mul(lanes_max(depth, zero), lanes_all(contacts->girth_mm[i])));
            }
        }
#pragma GCC unroll 5
        for (int b = 0; b < BATCHES; b++) {
            Octet pair = lanes_mul(
                lanes_sqrt(lanes_add(sum[b], lanes_all(contacts->neighbours[n].jump_mm2))),
                lanes_all(contacts->neighbours[n].scale));
            loss[b] = lanes_add(loss[b], lanes_if_less(zero, sum[b], pair));
        }
    }
    Octet score[BATCHES], least = lanes_all(FLT_MAX);
    float xs[BATCHES * LANES], ys[BATCHES * LANES], losses[BATCHES * LANES];
    for (int b = 0; b < BATCHES; b++) {
        score[b] = lanes_add(loss[b], lanes_mul(x[b], lanes_all(leeway->pull)));
        least = lanes_min(least, score[b]);
        lanes_store(xs + b * LANES, x[b]);
        lanes_store(ys + b * LANES, y[b]);
        lanes_store(losses + b * LANES, loss[b]);
    }
    uint64_t holders = 0;
    for (int b = 0; b < BATCHES; b++)
        holders |= (uint64_t)lanes_holding(score[b], lanes_least(least)) << b * LANES;
    int best = __builtin_ctzll(holders);
    return (Slide){xs[best], ys[best], losses[best]};
}

#define COLLIDER                                                                                   \
    {                                                                                              \
        turn_stamp, measure_loss, measure_contacts, measure_clashes, best_slide, scan_view         \
    }
