#include "plan/nest/separate.h"

#include "plan/nest/place.h"

/* In each sweep an overlapping pair's weight grows by the first share, and by up to the second as
 * its overlap nears the worst. Quicker growth throws parts out before they can settle. Slower
 * growth or quicker decay is far worse: a part then slides between two neighbours for ever. */
static const double LEAST_GROWTH = 0.05;
static const double MOST_GROWTH = 0.57;
static const double DECAY = 0.045;
/* Keeps the weighted loss within a float. */
static const double HEAVIEST = 1e12;
/* Only a loss below this share of the least so far counts as a gain. */
static const double GAIN_SHARE = 0.98;

void separation_begin(Separation *separation, const Arrangement *arrangement, int patience)
{
    separation->patience = patience;
    separation->sweeps = separation->idle_sweeps = 0;
    separation->least_loss = INFINITY;
    spots_assign(&separation->least, &arrangement->spots);
}

static void shuffle_overlapping(Arrangement *arrangement, Ints *order)
{
    order->count = 0;
    for (int part = 0; part < (int)arrangement->spots.count; part++)
        if (arrangement_part_loss(arrangement, part) > 0) {
            ARRAY_PUSH(order, part);
            int *other = &order->items[random_below(&arrangement->random, (int)order->count)];
            ARRAY_LAST(order) = *other;
            *other = part;
        }
}

static void reweigh(Arrangement *arrangement)
{
    Resident *residents = arrangement->residents.items;
    float worst = 0;
    for (size_t part = 0; part < arrangement->spots.count; part++)
        for (size_t i = 0; i < residents[part].clashes.count; i++)
            if (residents[part].clashes.items[i].loss > worst)
                worst = residents[part].clashes.items[i].loss;
    for (size_t part = 0; part < arrangement->spots.count; part++) {
        Clashes *clashes = &residents[part].clashes;
        size_t kept = 0;
        for (size_t i = 0; i < clashes->count; i++) {
            Clash clash = clashes->items[i];
            double growth = 1 + LEAST_GROWTH + MOST_GROWTH * clash.loss / worst;
            clash.weight =
                (float)clamp(clash.weight * (clash.loss > 0 ? growth : 1 - DECAY), 0, HEAVIEST);
            if (clash.weight > 1)
                clashes->items[kept++] = clash;
        }
        clashes->count = kept;
    }
    arrangement->crowd.work += arrangement->spots.count;
}

SeparationState separation_sweep(Separation *separation, Arrangement *arrangement)
{
    shuffle_overlapping(arrangement, &separation->order);
    for (size_t i = 0; i < separation->order.count; i++)
        if (arrangement_part_loss(arrangement, separation->order.items[i]) > 0)
            place_again(arrangement, separation->order.items[i]);
    double loss = arrangement_loss(arrangement);
    separation->sweeps++;
    separation->idle_sweeps =
        loss < GAIN_SHARE * separation->least_loss ? 0 : separation->idle_sweeps + 1;
    if (loss < separation->least_loss) {
        separation->least_loss = loss;
        spots_assign(&separation->least, &arrangement->spots);
    }
    if (loss == 0)
        return SEPARATION_DONE;
    reweigh(arrangement);
    return separation->idle_sweeps < separation->patience ? SEPARATION_GOING : SEPARATION_STUCK;
}

void separation_free(Separation *separation)
{
    ARRAY_FREE(&separation->least);
    ARRAY_FREE(&separation->order);
}
