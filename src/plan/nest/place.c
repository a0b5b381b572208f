#include "plan/nest/place.h"

#include <float.h>

/* One search samples the whole sheet, the part's surroundings, and the places just left. */
static const int SHEET_SAMPLES = 70;
static const int NEAR_SAMPLES = 12;
static const int VACANT_SAMPLES = 2;
/* Sliding an intricate part costs far more than sampling it, so it gets more samples by its tiles.
 */
enum { INTRICATE_TILES = 16, TILES_FOR_EFFORT = 4, MOST_EFFORT = 8 };
enum { SEEDS = 3 }; /* the best samples, which are then slid */
/* A part searches the sheet only when it is so badly off that this share of searches pay. */
static const double HOP_RATE = 0.012;
static const double HOP_LEARNING = 0.2;
static const double HOP_PAYS_BELOW = 0.9;
/* A sample is dropped when its guess is this many times worse than the part's own place. */
static const double UNPROMISING = 2.5;
/* A seed is dropped when a slide leaves it this many times worse than the best place so far. */
static const double HOPELESS = 5;

/* These are shares of the part's size. */
static const double NEAR_SHARE = 0.5;
static const double ALIKE_SHARE = 0.1;
static const double FIRST_REACH = 0.2;
static const double OWN_REACH = 0.05;
static const double LEAST_REACH = 0.01;

static const int MOST_SLIDES = 6;
static const int MOST_PULLS = 40;
/* Any overlap costs more than this loss for each millimetre can win. */
static const float LEFTWARD_PULL = 1e-3F;
/* A slide that wins less than this share of the loss is the last. */
static const double LEAST_GAIN = 0.03;

/* Of the samples of a part that may turn, this share has a random angle. */
static const double RANDOM_TURNS = 0.8;
static const int SAMPLES_FOR_TURN = 2;
static const int TURN_TRIALS = 8;
static const int SEED_TURN_TRIALS = 2;
static const double FIRST_TURN_RAD = 0.08;

typedef struct {
    Spot spot;
    float loss;
} Candidate;

typedef struct {
    Arrangement *arrangement;
    int part;
    float unpromising, hopeless;
    Candidate seeds[SEEDS + 1]; /* the best first */
    int seed_count;
} Hunt;

static Leeway leeway_of(Box range, Vec2 at, double reach_mm, float pull)
{
    return (Leeway){(float)(range.min.x - at.x),
                    (float)(range.min.y - at.y),
                    (float)(range.max.x - at.x),
                    (float)(range.max.y - at.y),
                    (float)reach_mm,
                    pull};
}

/* No slide adds to the loss, as long as the Contacts have room for every neighbour. */
static void descend(Hunt *hunt, Candidate *candidate, double reach_mm, int slides, float pull)
{
    Arrangement *arrangement = hunt->arrangement;
    Probe probe = arrangement_probe(arrangement, &candidate->spot, hunt->part);
    double size_mm = probe.size_mm;
    Box range;
    candidate->loss = FLT_MAX;
    if (!arrangement_range(arrangement, probe.stamp, &range))
        return;
    probe.at = box_nearest(range, probe.at);
    for (int i = 0; i < slides; i++) {
        Contacts *contacts = &arrangement->contacts;
        float loss =
            arrangement->collider->contacts(&arrangement->crowd, &probe, (float)reach_mm, contacts);
        candidate->loss = loss;
        if (loss == 0 && pull == 0)
            break;
        Leeway leeway = leeway_of(range, probe.at, reach_mm, pull);
        Slide slide = arrangement->collider->slide(contacts, &leeway);
        arrangement->crowd.work += 6 + (uint64_t)contacts->count / 2;
        float gain = loss - slide.loss - pull * slide.x;
        if (gain <= 0)
            break;
        probe.at = vec2_add(probe.at, vec2(slide.x, slide.y));
        candidate->loss = slide.loss;
        if (slide.loss > hunt->hopeless)
            break;
        if (pull > 0 ? gain < pull * TOUCHING_MM : slide.loss == 0 || gain < LEAST_GAIN * loss)
            break;
        reach_mm = clamp(3 * vec2_length(vec2(slide.x, slide.y)), LEAST_REACH * size_mm,
                         FIRST_REACH * size_mm);
    }
    candidate->spot.at = probe.at;
}

static double turn_within(TurnRange range, double turn_rad)
{
    if (range.to_rad - range.from_rad < 2 * M_PI - 1e-9)
        return clamp(turn_rad, range.from_rad, range.to_rad);
    return turn_rad - 2 * M_PI * floor((turn_rad - range.from_rad) / (2 * M_PI));
}

/* Turns a little and slides, keeping on in a direction that helps. */
static void wiggle(Hunt *hunt, Candidate *best, int trials, double step_rad)
{
    Arrangement *arrangement = hunt->arrangement;
    const NestForm *form = spot_form(arrangement, &best->spot);
    TurnRange range = form->stances.items[best->spot.stance].range;
    if (range.from_rad == range.to_rad || arrangement->stances_only)
        return;
    step_rad *= random_between(&arrangement->random, 0.5, 1.5) *
                (random_below(&arrangement->random, 2) ? 1 : -1);
    for (int i = 0; i < trials && best->loss > 0; i++) {
        Candidate trial = *best;
        trial.spot.turn_rad = turn_within(range, best->spot.turn_rad + step_rad);
        descend(hunt, &trial, form->size_mm * (LEAST_REACH + fabs(step_rad)), 1, 0);
        if (trial.loss < best->loss) {
            *best = trial;
            step_rad *= 1.2;
        } else {
            step_rad *= -0.55;
        }
    }
}

/* Seeds lie apart, or they would all slide to one place. */
static void keep_seed(Hunt *hunt, Candidate candidate)
{
    double alike_mm = ALIKE_SHARE * spot_form(hunt->arrangement, &candidate.spot)->size_mm;
    int at = hunt->seed_count;
    for (int i = 0; i < hunt->seed_count && at == hunt->seed_count; i++) {
        const Spot *other = &hunt->seeds[i].spot;
        if (vec2_distance(other->at, candidate.spot.at) < alike_mm &&
            fabs(other->turn_rad - candidate.spot.turn_rad) < ALIKE_SHARE)
            at = i;
    }
    if (at < hunt->seed_count && hunt->seeds[at].loss <= candidate.loss)
        return;
    if (at == hunt->seed_count && at < SEEDS)
        hunt->seed_count++;
    for (; at > 0 && hunt->seeds[at - 1].loss > candidate.loss; at--)
        hunt->seeds[at] = hunt->seeds[at - 1];
    hunt->seeds[at] = candidate;
}

static void choose_turn(Arrangement *arrangement, Spot *spot)
{
    const NestForm *form = spot_form(arrangement, spot);
    spot->stance = random_below(&arrangement->random, (int)form->stances.count);
    const Stance *stance = &form->stances.items[spot->stance];
    spot->turn_rad = stance->turn_rad;
    if (stance_turns(stance) && !arrangement->stances_only &&
        random_between(&arrangement->random, 0, 1) < RANDOM_TURNS)
        spot->turn_rad =
            random_between(&arrangement->random, stance->range.from_rad, stance->range.to_rad);
}

static void sample(Hunt *hunt, Spot spot, Box window, int count)
{
    Arrangement *arrangement = hunt->arrangement;
    for (int done = 0; done < count; done += SAMPLES_FOR_TURN) {
        choose_turn(arrangement, &spot);
        Probe probe = arrangement_probe(arrangement, &spot, hunt->part);
        Box range;
        if (!arrangement_range(arrangement, probe.stamp, &range))
            continue;
        range = (Box){box_nearest(range, window.min), box_nearest(range, window.max)};
        for (int i = 0; i < SAMPLES_FOR_TURN; i++) {
            probe.at = spot.at =
                vec2(random_between(&arrangement->random, range.min.x, range.max.x),
                     random_between(&arrangement->random, range.min.y, range.max.y));
            float enough =
                hunt->seed_count < SEEDS ? hunt->unpromising : hunt->seeds[SEEDS - 1].loss;
            float loss = arrangement->collider->guess(&arrangement->crowd, &probe, enough);
            if (loss < enough)
                keep_seed(hunt, (Candidate){spot, loss});
            if (enough == 0)
                return;
        }
    }
}

/* Slides each seed, and returns the best of them and `best`. */
static Candidate grow_seeds(Hunt *hunt, Candidate best)
{
    for (int i = 0; i < hunt->seed_count && best.loss > 0; i++) {
        Candidate seed = hunt->seeds[i];
        hunt->hopeless = (float)fmin(HOPELESS * best.loss, FLT_MAX);
        descend(hunt, &seed, FIRST_REACH * spot_form(hunt->arrangement, &seed.spot)->size_mm,
                MOST_SLIDES, 0);
        if (seed.loss < hunt->hopeless)
            wiggle(hunt, &seed, SEED_TURN_TRIALS, 2 * FIRST_TURN_RAD);
        if (seed.loss < best.loss)
            best = seed;
    }
    hunt->seed_count = 0;
    hunt->hopeless = FLT_MAX;
    return best;
}

static Box box_round(Vec2 at, double reach_mm)
{
    return box_grown((Box){at, at}, reach_mm);
}

/* Looks all over the sheet for a better place than `own`. */
static Candidate hop(Hunt *hunt, Candidate own)
{
    Arrangement *arrangement = hunt->arrangement;
    double size_mm = spot_form(arrangement, &own.spot)->size_mm;
    int tiles = spot_form(arrangement, &own.spot)->drawn.tile_count;
    int effort =
        tiles < INTRICATE_TILES ? 1 : (int)fmin((double)tiles / TILES_FOR_EFFORT, MOST_EFFORT);
    hunt->unpromising = (float)(UNPROMISING * own.loss);
    sample(hunt, own.spot, box_round(own.spot.at, NEAR_SHARE * size_mm), effort * NEAR_SAMPLES);
    sample(hunt, own.spot, arrangement->problem->box, effort * SHEET_SAMPLES);
    for (size_t i = 0; i < VACANCIES && i < arrangement->vacancies; i++) {
        const Spot *left = &arrangement->vacated[i];
        double spare_mm = spot_form(arrangement, left)->size_mm - size_mm;
        if (spare_mm > -NEAR_SHARE * size_mm)
            sample(hunt, own.spot, box_round(left->at, ALIKE_SHARE * size_mm + fabs(spare_mm) / 2),
                   VACANT_SAMPLES);
    }
    Candidate best = grow_seeds(hunt, own);
    if (vec2_distance(best.spot.at, own.spot.at) > NEAR_SHARE * size_mm)
        arrangement->vacated[arrangement->vacancies++ % VACANCIES] = own.spot;
    return best;
}

void place_again(Arrangement *arrangement, int part)
{
    Hunt hunt = {
        .arrangement = arrangement, .part = part, .unpromising = FLT_MAX, .hopeless = FLT_MAX};
    Candidate best = {.spot = arrangement->spots.items[part]};
    arrangement_weigh_for(arrangement, part);
    descend(&hunt, &best, OWN_REACH * spot_form(arrangement, &best.spot)->size_mm, MOST_SLIDES, 0);
    double *bar = &arrangement->hop_bars[best.spot.form], own_loss = best.loss;
    if (own_loss > *bar * random_between(&arrangement->random, 0, 1)) {
        best = hop(&hunt, best);
        bool paid = best.loss < HOP_PAYS_BELOW * own_loss;
        *bar = (*bar > 0 ? *bar : own_loss) * exp(HOP_LEARNING * (HOP_RATE - paid));
    }
    wiggle(&hunt, &best, TURN_TRIALS,
           FIRST_TURN_RAD * random_between(&arrangement->random, 0.05, 1));
    arrangement_unweigh(arrangement, part);
    arrangement_move(arrangement, part, best.spot);
}

static Candidate search_window(Hunt *hunt, Spot spot, Box window)
{
    sample(hunt, spot, window, SHEET_SAMPLES);
    Candidate best = grow_seeds(hunt, (Candidate){spot, FLT_MAX});
    if (best.loss < FLT_MAX)
        wiggle(hunt, &best, TURN_TRIALS, FIRST_TURN_RAD);
    return best;
}

bool place_least_overlap(Arrangement *arrangement, Spot *spot, int tries)
{
    Hunt hunt = {
        .arrangement = arrangement, .part = -1, .unpromising = FLT_MAX, .hopeless = FLT_MAX};
    float least = FLT_MAX;
    for (int i = 0; i < tries && least > 0; i++) {
        Candidate found = search_window(&hunt, *spot, arrangement->problem->box);
        if (found.loss < least) {
            least = found.loss;
            *spot = found.spot;
        }
    }
    return least < FLT_MAX;
}

/* Among a crowd a slide does not know all its neighbours, and may end on one. So each pull is
 * measured, and a shorter one is tried, or none. False when the place was not free after all. */
static bool pull_left(Hunt *hunt, Spot *spot, Probe *probe)
{
    Arrangement *arrangement = hunt->arrangement;
    for (int pulls = MOST_PULLS;; pulls /= 2) {
        Candidate pulled = {*spot, 0};
        descend(hunt, &pulled, FIRST_REACH * spot_form(arrangement, spot)->size_mm, pulls,
                LEFTWARD_PULL);
        *probe = arrangement_probe(arrangement, &pulled.spot, -1);
        if (arrangement->collider->loss(&arrangement->crowd, probe, FLT_MIN) == 0) {
            *spot = pulled.spot;
            return true;
        }
        if (!pulls)
            return false;
    }
}

bool place_leftmost(Arrangement *arrangement, Spot *spot, int tries)
{
    Hunt hunt = {
        .arrangement = arrangement, .part = -1, .unpromising = FLT_MAX, .hopeless = FLT_MAX};
    double size_mm = spot_form(arrangement, spot)->size_mm, best_mm = INFINITY;
    Box box = arrangement->problem->box;
    double front_mm = arrangement_right_mm(arrangement);
    /* A part that finds no place is left out, so that is worth a longer search. */
    for (int i = 0; i < tries * (isinf(best_mm) ? 4 : 1); i++) {
        Box window = box;
        window.max.x =
            fmin(box.max.x, isinf(best_mm) ? front_mm + 2 * size_mm * (1 + i * i) : spot->at.x);
        if (i % 2 == 0)
            window.min.x = fmin(front_mm, window.max.x) - 2 * size_mm;
        Candidate found = search_window(&hunt, *spot, window);
        if (found.loss > 0)
            continue;
        Probe probe;
        if (!pull_left(&hunt, &found.spot, &probe))
            continue;
        /* Its far end counts too, so that a long part stands across the sheet. */
        double reach_mm = probe.at.x + probe.stamp->max_x / 2;
        if (reach_mm < best_mm) {
            best_mm = reach_mm;
            *spot = found.spot;
        }
    }
    return !isinf(best_mm);
}
