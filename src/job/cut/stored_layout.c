/* {"version": 1, "fingerprint": "...", "turn_rad": 0, "steps": 0, "searchers": 0, "unfit": [kind],
 *  "places": [[kind, turn, x, y], ...]}
 * A drawn part's turn is in radians. A simple one's is 1 when it stands, and its place is in the
 * frame that "turn_rad" turns. */
#include <inttypes.h>
#include <jansson.h>
#include <stdio.h>
#include <string.h>

#include "job/cut/cut_detail.h"

enum { STORED_VERSION = 1, FINGERPRINT_SIZE = 17 };

/* No machine is this large, and an index over such places would fill the memory. */
static const double STORED_MOST_MM = 1e5;

/* FNV-1a over whole micrometres, so that another PC's last digits do not count. */
static void mix_in(uint64_t *hash, double mm)
{
    *hash = (*hash ^ (uint64_t)llround(mm * 1000)) * 0x100000001B3U;
}

static void fingerprint(const CutDetail *detail, const Settings *settings,
                        char words[FINGERPRINT_SIZE])
{
    uint64_t hash = 0xCBF29CE484222325U;
    mix_in(&hash, settings->cut.kerf_mm);
    for (size_t k = 0; k < detail->simple.kinds.count; k++) {
        const PartKind *kind = &detail->simple.kinds.items[k];
        mix_in(&hash, kind->size_mm.x);
        mix_in(&hash, kind->round ? -1 : kind->size_mm.y);
    }
    for (size_t k = 0; k < detail->drawn.kinds.count; k++) {
        const Patch *shape = &detail->drawn.kinds.items[k].shape.patch;
        for (size_t number = 0; number <= shape->holes.count; number++) {
            const Points *ring = patch_ring(shape, number);
            mix_in(&hash, (double)ring->count);
            for (size_t i = 0; i < ring->count; i++) {
                mix_in(&hash, ring->items[i].x);
                mix_in(&hash, ring->items[i].y);
            }
        }
    }
    snprintf(words, FINGERPRINT_SIZE, "%016" PRIx64, hash);
}

static void add_place(Text *json, size_t number, size_t kind, double turn, Vec2 at)
{
    text_printf(json, "%s\n[%zu, %.17g, %.17g, %.17g]", number ? "," : "", kind, turn, at.x, at.y);
}

void cut_store_layout(const CutDetail *detail, const Settings *settings, Text *json)
{
    const NestResult *nested = &detail->drawn.nested;
    char print[FINGERPRINT_SIZE];
    fingerprint(detail, settings, print);
    text_printf(json,
                "{\"version\": %d, \"fingerprint\": \"%s\", \"turn_rad\": %.17g, \"steps\": %d, "
                "\"searchers\": %d, \"unfit\": [",
                STORED_VERSION, print, detail->simple.turn_rad, nested->steps, nested->searchers);
    for (size_t k = 0, listed = 0; k < detail->drawn.kinds.count; k++)
        if (detail->drawn.kinds.items[k].fits_nowhere)
            text_printf(json, "%s%zu", listed++ ? ", " : "", k);
    text_add(json, "], \"places\": [");
    for (size_t i = 0; i < detail->simple.parts.count; i++) {
        const Placement *place = &detail->simple.parts.items[i];
        add_place(json, i, place->kind, place->standing, place->centre);
    }
    for (size_t i = 0; i < nested->places.count; i++) {
        const NestPlace *place = &nested->places.items[i];
        add_place(json, i, (size_t)place->shape, place->turn_rad, place->shift_mm);
    }
    text_add(json, "\n]}\n");
}

static bool read_places(const json_t *places, const json_t *unfit, CutDetail *detail)
{
    size_t kinds = detail->is_drawn ? detail->drawn.kinds.count : detail->simple.kinds.count;
    for (size_t i = 0; i < json_array_size(places); i++) {
        NestPlace place = {0};
        if (json_unpack(json_array_get(places, i), "[iFFF!]", &place.shape, &place.turn_rad,
                        &place.shift_mm.x, &place.shift_mm.y) ||
            place.shape < 0 || (size_t)place.shape >= kinds ||
            vec2_length(place.shift_mm) > STORED_MOST_MM)
            return false;
        if (detail->is_drawn)
            ARRAY_PUSH(&detail->drawn.nested.places, place);
        else
            ARRAY_PUSH(&detail->simple.parts,
                       (Placement){(size_t)place.shape, place.turn_rad != 0, place.shift_mm});
    }
    for (size_t i = 0; i < json_array_size(unfit); i++) {
        size_t kind = (size_t)json_integer_value(json_array_get(unfit, i));
        if (kind < detail->drawn.kinds.count)
            detail->drawn.kinds.items[kind].fits_nowhere = true;
    }
    return json_array_size(places) > 0;
}

static bool read_layout(json_t *root, const Settings *settings, CutDetail *detail, Error *error)
{
    NestResult *nested = &detail->drawn.nested;
    json_t *places = NULL, *unfit = NULL;
    const char *stored = "";
    char print[FINGERPRINT_SIZE];
    fingerprint(detail, settings, print);
    if (json_integer_value(json_object_get(root, "version")) > STORED_VERSION)
        return FAIL(error, "Use the newer panto.", "the stored layout is from a newer panto");
    bool whole = !json_unpack(root, "{ss sF si si so so}", "fingerprint", &stored, "turn_rad",
                              &detail->simple.turn_rad, "steps", &nested->steps, "searchers",
                              &nested->searchers, "unfit", &unfit, "places", &places);
    if (whole && strcmp(stored, print) != 0)
        return FAIL(error, "Put the drawings and the settings back as they were. " CUT_NEST_ANEW,
                    "the parts or the kerf have changed since this layout was made");
    return (whole && read_places(places, unfit, detail)) ||
           FAIL(error, CUT_NEST_ANEW, "the stored layout is damaged");
}

bool cut_restore_layout(const Text *json, const Settings *settings, CutDetail *detail, Error *error)
{
    json_t *root = json_loadb(text_string(json), json->size, 0, NULL);
    bool ok = read_layout(root, settings, detail, error);
    json_decref(root);
    return ok;
}
