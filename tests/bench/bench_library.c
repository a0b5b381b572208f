/* What a library of parts adds to a photo, and how often it is wrong. */
#include <stdio.h>
#include <string.h>

#include "job/library/inspection.h"
#include "sim/samples.h"
#include "support/job_timing.h"
#include "support/library/pieces.h"
#include "support/outline_truth.h"

enum { PARTS = 1000, PLACEMENTS = 2000, STRANGERS = 400, PHOTOS = 6, PHOTO_PX = 4000, RUNS = 15 };

static const FamilyPart load_parts[] = {PART_STRAP, PART_GUSSET,    PART_FLAP, PART_POCKET_90,
                                        PART_FOB,   PART_FOB_PLAIN, PART_LOOP, FAMILY_PARTS};

typedef struct {
    const Settings *settings;
    Table table;
} TimedLoad;

typedef struct {
    int pieces, good, misnamed;
    double worst_mm, bare_mm;
} Outcomes;

static void inspect_load(void *context)
{
    TimedLoad *load = context;
    Error error;
    insist_on(inspect_table(load->settings, NULL, &load->table, &error), &error);
}

static void time_library(size_t count)
{
    char folder[32];
    snprintf(folder, sizeof folder, "parts-%zu", count);
    Parts parts = workshop_parts(count);
    Settings *settings = write_library(folder, &parts);
    TimedLoad load = {.settings = settings};
    Random random = {1};
    for (size_t i = 0; i < COUNT_OF(load_parts); i++) {
        Laying laying = random_laying(&parts.items[load_parts[i]], &random);
        Part laid = lay_part(&parts.items[load_parts[i]], &laying);
        ARRAY_PUSH(&load.table.work, measure_piece(&laid.shape, &random));
        part_free(&laid);
    }
    /* The second reading asks about every file, as each does on a network's disk. */
    double first_s = time_quickest(inspect_load, &load, 1).processor_s;
    double asking_s = time_quickest(inspect_load, &load, 1).processor_s;
    double kept_s = time_quickest(inspect_load, &load, RUNS).processor_s;
    printf("| %zu | %.0f | %.1f | %.1f |\n", count, 1000 * first_s, 1000 * kept_s, 1000 * asking_s);
    table_free(&load.table);
    parts_free(&parts);
    free(settings);
}

static void count_outcome(const Recognition *found, const Part *laid, bool symmetric,
                          Outcomes *outcomes)
{
    outcomes->pieces++;
    outcomes->misnamed += found->part && strcmp(found->part->name, laid->name) != 0;
    if (found->verdict != PIECE_GOOD)
        return;
    outcomes->good++;
    outcomes->worst_mm = fmax(outcomes->worst_mm, found->deviation.worst_mm);
    if (!symmetric)
        outcomes->bare_mm = fmax(outcomes->bare_mm, lines_apart_mm(&found->bare, &laid->bare));
}

static void print_outcomes(const char *name, Outcomes outcomes)
{
    printf("| %s | %d | %d | %d | %.2f | %.2f |\n", name, outcomes.pieces, outcomes.good,
           outcomes.misnamed, outcomes.worst_mm, outcomes.bare_mm);
}

static Part spoilt_piece(const Part *part, double nick_mm, const Laying *laying, Random *random)
{
    Part piece = part_copy(part);
    if (nick_mm > 0)
        nick_patch(&piece.shape, random_edge_place(&piece.shape, random), nick_mm);
    Part laid = lay_part(&piece, laying);
    part_free(&piece);
    return laid;
}

static Outcomes try_outlines(const KnownParts *known, const PieceLimits *limits, double nick_mm)
{
    Outcomes outcomes = {0};
    Random random = {2};
    for (int i = 0; i < PLACEMENTS; i++) {
        int number = random_below(&random, i % 2 ? FAMILY_PARTS : PARTS);
        const Part *part = known->items[number].part;
        Laying laying = random_laying(part, &random);
        Part laid = spoilt_piece(part, nick_mm, &laying, &random);
        Patch measured = measure_piece(&laid.shape, &random);
        Recognition found = recognise(known, &measured, &(Polylines){0}, limits);
        count_outcome(&found, &laid, number >= FIRST_SYMMETRIC_PART, &outcomes);
        recognition_free(&found);
        patch_free(&measured);
        part_free(&laid);
    }
    return outcomes;
}

static Outcomes try_strangers(const KnownParts *known, const PieceLimits *limits)
{
    Outcomes outcomes = {0};
    Random random = {3};
    for (unsigned i = 0; i < STRANGERS; i++) {
        double width_mm = random_between(&random, 30, 130);
        Part stranger = plain_part(
            "stranger", sample_free_form(width_mm, random_between(&random, 30, 130), PARTS + i));
        Recognition found = recognise(known, &stranger.shape, &(Polylines){0}, limits);
        count_outcome(&found, &stranger, true, &outcomes);
        recognition_free(&found);
        part_free(&stranger);
    }
    return outcomes;
}

/* Six pieces on a grid, every other one nicked. The straps are too long for it. */
static void try_photo(const SimTable *sim, const Settings *settings, const KnownParts *known,
                      Random *random, Outcomes outcomes[2])
{
    Parts laid = {0};
    Patches leather = {0};
    int numbers[6];
    for (int i = 0; i < 6; i++) {
        numbers[i] = PART_FLAP + random_below(random, FAMILY_PARTS - PART_FLAP);
        Laying laying = random_laying(known->items[numbers[i]].part, random);
        laying.at = vec2(70 + 130 * (i % 3), i < 3 ? 80 : 220);
        ARRAY_PUSH(&laid, spoilt_piece(known->items[numbers[i]].part, i % 2, &laying, random));
        ARRAY_PUSH(&leather, patch_copy(&ARRAY_LAST(&laid).shape));
    }
    Outlines outlines = {0};
    Error error;
    insist_on(outline_picture(settings, outline_photo(sim, &leather, &(Conditions){0}), &outlines,
                              &error),
              &error);
    PieceLimits limits = library_limits(settings);
    for (size_t k = 0; k < outlines.table.work.count; k++) {
        const Patch *patch = &outlines.table.work.items[k];
        Vec2 centre = ring_centroid(&patch->outer);
        int i = (int)clamp((centre.x - 5) / 130, 0, 2) + (centre.y < 150 ? 0 : 3);
        Recognition found = recognise(known, patch, &(Polylines){0}, &limits);
        count_outcome(&found, &laid.items[i], numbers[i] >= FIRST_SYMMETRIC_PART, &outcomes[i % 2]);
        recognition_free(&found);
    }
    outlines_free(&outlines);
    patches_free(&leather);
    parts_free(&laid);
}

static void try_placements(void)
{
    Parts parts = workshop_parts(PARTS);
    KnownParts known = know_parts(&parts);
    SimTable sim = sim_table_default(PHOTO_PX);
    sim_table_make_workshop(&sim);
    Settings *settings = outline_settings(&sim, &(Conditions){0});
    PieceLimits limits = library_limits(settings);
    print_outcomes("Good outlines", try_outlines(&known, &limits, 0));
    print_outcomes("Outlines with a 1 mm nick", try_outlines(&known, &limits, 1));
    print_outcomes("Free forms that are not in the library", try_strangers(&known, &limits));
    fflush(stdout);
    Outcomes photographed[2] = {{0}};
    Random random = {4};
    for (int i = 0; i < PHOTOS; i++)
        try_photo(&sim, settings, &known, &random, photographed);
    print_outcomes("Good pieces in photos", photographed[0]);
    print_outcomes("Pieces with a 1 mm nick in photos", photographed[1]);
    free(settings);
    ARRAY_FREE(&known);
    parts_free(&parts);
}

int main(void)
{
    printf("## The library of parts\n\n"
           "Processor time to name and check a load of %zu pieces. Each part has its own DXF.\n"
           "A loaded library is the best of %d runs. The last column is one run that asks about\n"
           "every file, as each does when the folder is on a network's disk.\n\n"
           "| Parts | First photo, ms | Once loaded, ms | Asking about every file, ms |\n"
           "|--:|--:|--:|--:|\n",
           COUNT_OF(load_parts), RUNS);
    time_library(PARTS);
    time_library((size_t)10 * PARTS);
    printf(
        "\nPieces at any angle, on either face, shrunk by up to 0.3%% and bent, among %d parts.\n"
        "Half are of %d parts that are hard to tell apart: sizes 2 mm apart, twins but for one\n"
        "hole, and symmetric shapes. Outlines have 0.02 mm rms of noise. Photos are simulated,\n"
        "with a workshop's faults, %d pixels wide. The last two columns are the worst of the\n"
        "pieces that passed.\n\n"
        "| Pieces | Tried | Passed | Given another part's name | Deviation, mm | Error of a "
        "bare edge, mm |\n|---|--:|--:|--:|--:|--:|\n",
        PARTS, FAMILY_PARTS, PHOTO_PX);
    fflush(stdout);
    try_placements();
    return 0;
}
