/* The free-form search's yield as time goes on, on its own parts and on each JSON file that
 * NEST_INSTANCES names (a shell pattern). A file holds
 *   {"parts": [{"outer": [[x, y], ...], "count": 2, "turns_deg": [0, 180]}], "record": 89.8}
 * for a roll 1000 mm wide, or "sheet": {"outer": ..., "holes": ...} and "greedy" for a hide.
 * No angles means any. */
#include <glob.h>
#include <jansson.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>

#include "geometry/simplify.h"
#include "support/job_timing.h"
#include "support/nest/nest_cases.h"

enum { MARKS = 3, ROLL_MM = 1000 };
static const double MARK_S[MARKS] = {1, 10, 60};

typedef struct {
    double began_s, first_s, sheet_mm2;
    double percent[MARKS];
} Yields;

static bool note_yield(void *context, const NestResult *best, bool improved, double share_done)
{
    (void)improved;
    (void)share_done;
    Yields *yields = context;
    double seconds = clock_now_s(NULL) - yields->began_s;
    double used_mm2 = yields->sheet_mm2 > 0 ? yields->sheet_mm2 : ROLL_MM * best->length_mm;
    yields->first_s = yields->first_s > 0 ? yields->first_s : seconds;
    for (int i = 0; i < MARKS; i++)
        if (seconds <= MARK_S[i])
            yields->percent[i] = 100 * best->area_mm2 / used_mm2;
    return true;
}

/* A case with no sheet gets a roll. Frees the case. Returns the peak memory in MB before its check,
 * which takes far more than the search. */
static long measure(const char *name, NestCase *nest, int marks, const char *reference)
{
    Yields yields = {.sheet_mm2 = nest->sheet.count ? patch_area(nest->sheet.items) : 0};
    double area_mm2 = 0;
    for (size_t i = 0; i < nest->request.shapes.count; i++)
        area_mm2 += (double)nest->request.bundles.items[i].most *
                    patch_area(&nest->request.shapes.items[i].patch);
    if (!nest->sheet.count)
        nest_case_add_sheet(nest, nest_rectangle(0, 0, 2 * area_mm2 / ROLL_MM, ROLL_MM));
    nest->request.seed = 1;
    nest->request.search_s = MARK_S[marks - 1];
    nest->request.watch = note_yield;
    nest->request.watch_context = &yields;
    NestResult result;
    Error error;
    yields.began_s = clock_now_s(NULL);
    insist_on(free_nest(&nest->request, &result, &error), &error);
    printf("| %s | %zu | %.2f |", name, result.places.count, yields.first_s);
    for (int i = 0; i < MARKS; i++)
        printf(i < marks ? " %.1f |" : " |", yields.percent[i]);
    printf(" %s |\n", reference);
    fflush(stdout);
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    const char *fault = nest_fault(&nest->request, &result);
    error_set(&error, BLAME_INPUT, PLANNER_FAULT, "%s: %s", name, fault ? fault : "");
    insist_on(!fault, &error);
    nest_result_free(&result);
    nest_case_free(nest);
    return usage.ru_maxrss / 1024;
}

static Points ring_of(const json_t *list)
{
    Points ring = {0};
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *point = json_array_get(list, i);
        ARRAY_PUSH(&ring, vec2(json_number_value(json_array_get(point, 0)),
                               json_number_value(json_array_get(point, 1))));
    }
    return ring;
}

static Patch patch_of(const json_t *object)
{
    Patch patch = {.outer = ring_of(json_object_get(object, "outer"))};
    const json_t *holes = json_object_get(object, "holes");
    for (size_t i = 0; i < json_array_size(holes); i++)
        ARRAY_PUSH(&patch.holes, ring_of(json_array_get(holes, i)));
    patch_orient(&patch);
    return patch;
}

static void measure_file(char *path)
{
    json_t *instance = json_load_file(path, 0, NULL);
    const json_t *parts = json_object_get(instance, "parts");
    const json_t *sheet = json_object_get(instance, "sheet");
    NestCase nest = {0};
    for (size_t i = 0; i < json_array_size(parts); i++) {
        const json_t *part = json_array_get(parts, i), *angles = json_object_get(part, "turns_deg");
        nest_case_add_part(&nest, patch_of(part),
                           (size_t)json_integer_value(json_object_get(part, "count")),
                           (int)json_array_size(angles));
        for (size_t k = 0; k < json_array_size(angles); k++) {
            double turn_rad = json_number_value(json_array_get(angles, k)) * M_PI / 180;
            nest.request.shapes.items[i].turns.items[k] = (TurnRange){turn_rad, turn_rad};
        }
    }
    if (sheet)
        nest_case_add_sheet(&nest, patch_of(sheet));
    char reference[40];
    const char *kind = sheet ? "greedy" : "record";
    snprintf(reference, sizeof reference, "%.1f (%s)",
             json_number_value(json_object_get(instance, kind)), kind);
    json_decref(instance);
    measure(strtok(basename(path), "."), &nest, MARKS, reference);
}

static long measure_blobs(const char *name, int kinds, size_t each, double radius_mm,
                          double simpler_mm)
{
    Random random = {1};
    NestCase nest = {0};
    for (int i = 0; i < kinds; i++) {
        Patch blob = nest_blob(&random, radius_mm * random_between(&random, 0.4, 1), 0.7, 2000);
        nest_case_add_part(
            &nest, simpler_mm > 0 ? simplify_patch(&blob, simpler_mm) : patch_copy(&blob), each, 2);
        patch_free(&blob);
    }
    return measure(name, &nest, 2, "");
}

int main(void)
{
    printf("## Nesting drawn parts\n\n"
           "Percent of the used length of a roll, or of the whole hide, with no kerf. Each row is "
           "one\n"
           "run with seed 1 on every core. The named rows are public instances, which "
           "`NEST_INSTANCES`\n"
           "gives to the benchmark. Those with a record are from ESICUP and from Gardeyn and "
           "Wauters,\n"
           "whose program sparrow holds the records. The hides are from Baldacci et al. Their "
           "greedy layout\n"
           "places the largest part first, leftmost, at 24 angles on a 4 mm grid.\n\n"
           "| Parts | Placed | First layout, s | 1 s | 10 s | 60 s | To compare |\n"
           "|---|--:|--:|--:|--:|--:|--:|\n");
    measure_blobs("Curved, of 2,000 vertices", 12, 4, 130, 0);
    measure_blobs("The same, simplified by 0.5 mm", 12, 4, 130, 0.5);
    long peak_mb = measure_blobs("100 kinds of 2,000 vertices", 100, 10, 40, 0);
    glob_t files = {0};
    const char *pattern = getenv("NEST_INSTANCES");
    if (pattern && !glob(pattern, GLOB_BRACE, NULL, &files)) {
        for (size_t i = 0; i < files.gl_pathc; i++)
            measure_file(files.gl_pathv[i]);
        globfree(&files);
    }
    printf("\nThe peak memory up to the end of the search for 1,000 parts is %ld MB.\n", peak_mb);
    return 0;
}
