#include "station/sheet/live_search.h"

#include "base/clock.h"
#include "geometry/simplify.h"
#include "station/protocol/scene_build.h"

/* Drawing takes time from the search, and nobody can follow a faster picture. */
static const double DRAFT_EVERY_S = 1;
/* A draft is seen as a whole, where a terminal's dot is about a millimetre. */
static const double DRAFT_TOLERANCE_MM = 0.2;

void live_search_init(LiveSearch *search)
{
    *search = (LiveSearch){.drawn_s = -INFINITY};
    pthread_mutex_init(&search->lock, NULL);
}

void live_search_free(LiveSearch *search)
{
    scene_free(&search->draft);
    pthread_mutex_destroy(&search->lock);
}

static Scene draw(const LayoutSoFar *layout)
{
    Patches parts = {0};
    Polylines lines = {0};
    layout->add_parts(layout, &parts);
    for (size_t i = 0; i < parts.count; i++) {
        for (size_t ring = 0; ring <= parts.items[i].holes.count; ring++) {
            Points line = {0};
            simplify_ring(patch_ring(&parts.items[i], ring), DRAFT_TOLERANCE_MM, &line);
            ARRAY_PUSH(&line, line.items[0]);
            ARRAY_PUSH(&lines, line);
        }
    }
    SceneBuilder builder = {0};
    scene_add_lines(&builder, &lines, SCENE_WORK);
    polylines_free(&lines);
    patches_free(&parts);
    return scene_finish(&builder, box_empty());
}

static void offer_draft(LiveSearch *search, Scene draft)
{
    scene_free(&search->draft);
    search->draft = draft;
    search->draft_is_new = true;
}

static SearchAnswer see(void *context, const LayoutSoFar *layout)
{
    LiveSearch *search = context;
    search->undrawn = search->undrawn || layout->improved;
    bool draws = search->undrawn && clock_now_s(NULL) >= search->drawn_s + DRAFT_EVERY_S;
    Scene draft = draws ? draw(layout) : (Scene){0};
    if (draws) {
        search->undrawn = false;
        search->drawn_s = clock_now_s(NULL);
    }
    pthread_mutex_lock(&search->lock);
    SearchAnswer answer = search->answer;
    SearchView *view = &search->view;
    view->running = answer == SEARCH_GO_ON && layout->share_done < 1;
    view->fraction = floor(100 * layout->share_done) / 100;
    view->seconds_left = ceil(layout->seconds_left);
    /* The figures are those of the layout that is shown. */
    if (draws) {
        view->parts = layout->part_count;
        view->used_share = layout->used_share;
        view->length_mm = layout->length_mm;
        offer_draft(search, draft);
    }
    pthread_mutex_unlock(&search->lock);
    return answer;
}

SearchWatch live_search_watch(LiveSearch *search)
{
    return (SearchWatch){see, search};
}

void live_search_answer(LiveSearch *search, SearchAnswer answer)
{
    pthread_mutex_lock(&search->lock);
    if (search->answer != SEARCH_ABANDON)
        search->answer = answer;
    search->view.running = false;
    pthread_mutex_unlock(&search->lock);
}

void live_search_reset(LiveSearch *search)
{
    search->drawn_s = -INFINITY;
    search->answer = SEARCH_GO_ON;
    search->view = (SearchView){0};
    offer_draft(search, (Scene){0});
}

SearchView live_search_view(LiveSearch *search)
{
    pthread_mutex_lock(&search->lock);
    SearchView view = search->view;
    pthread_mutex_unlock(&search->lock);
    return view;
}

bool live_search_take_draft(LiveSearch *search, Scene *draft)
{
    pthread_mutex_lock(&search->lock);
    bool is_new = search->draft_is_new;
    if (is_new) {
        scene_free(draft);
        *draft = search->draft;
        search->draft = (Scene){0};
    }
    search->draft_is_new = false;
    pthread_mutex_unlock(&search->lock);
    return is_new;
}
