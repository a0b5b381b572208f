/* The Queue panel. The cursor follows a job, not a row, so that it is still on the job that the
 * person chose when the queue changes under it. */
#include "base/text.h"
#include "tui/dialog.h"
#include "tui/list.h"
#include "tui/views/job_form.h"
#include "tui/words.h"

#include <stdio.h>

enum { TABLE_COLUMNS = 56, STATE_COLUMNS = 11, LOADS_COLUMNS = 9, TIME_COLUMNS = 8 };
enum { LEAST_JOB_ROWS = 2 };

typedef struct {
    List list;
    int64_t chosen_id; /* 0 until the person moves the cursor: the first job */
} Queue;

static Queue *queue_of(const Screen *screen)
{
    return screen_state(screen, &queue_view);
}

static int chosen_index(const Screen *screen)
{
    const JobViews *jobs = &screen_snapshot(screen)->jobs;
    for (size_t i = 0; i < jobs->count; i++)
        if (jobs->items[i].id == queue_of(screen)->chosen_id)
            return (int)i;
    return 0;
}

static const JobView *chosen_job(const Screen *screen)
{
    const JobViews *jobs = &screen_snapshot(screen)->jobs;
    return jobs->count > 0 ? &jobs->items[chosen_index(screen)] : NULL;
}

static const char *unit_of(const JobView *job)
{
    return job->pieces_wanted > 0 ? "pieces" : "loads";
}

/* In the job's own unit. */
static Words progress_of(const JobView *job)
{
    Words words;
    bool pieces = job->pieces_wanted > 0;
    snprintf(words.text, sizeof words.text, "%d/%d",
             pieces ? job->pieces_wanted - job->pieces_remaining : job->loads_done,
             pieces ? job->pieces_wanted : job->loads_wanted);
    return words;
}

static Words time_left(const JobView *job)
{
    if (job_state_is_final(job->state))
        return (Words){""};
    return words_duration(job->seconds_left);
}

static void draw_table_row(const JobView *job, Rect line, bool chosen)
{
    int text_columns = line.width - 2 - STATE_COLUMNS - LOADS_COLUMNS - TIME_COLUMNS - 4;
    int recipe_columns = text_columns * 2 / 5;
    Style style = !job ? STYLE_LABEL : chosen ? STYLE_SELECTED : STYLE_PLAIN;
    draw_fill(line, chosen ? style : STYLE_PLAIN);
    draw_span(&line, style, "%s", chosen ? "> " : "  ");
    draw_column(&line, text_columns - recipe_columns, style, "%s", job ? job->name : "Name");
    draw_column(&line, recipe_columns, style, "%s", job ? job->recipe : "Recipe");
    draw_column(&line, -LOADS_COLUMNS, style, "%s", job ? progress_of(job).text : "Done");
    draw_column(&line, STATE_COLUMNS, job && !chosen ? words_job_style(job->state) : style, "%s",
                job ? job_state_name(job->state) : "State");
    draw_column(&line, -TIME_COLUMNS, style, "%s", job ? time_left(job).text : "Left");
}

static void draw_two_rows(const JobView *job, Rect rows, bool chosen)
{
    Style style = chosen ? STYLE_SELECTED : STYLE_PLAIN;
    draw_fill(rows, style);
    Rect line = rect_take_top(&rows, 1);
    draw_span_right(&line, chosen ? style : words_job_style(job->state), " %s",
                    job_state_name(job->state));
    draw_span(&line, chosen ? style : STYLE_STRONG, "%s%s", chosen ? ">" : " ", job->name);
    if (!job_state_is_final(job->state) && job->seconds_left >= 0)
        draw_span_right(&rows, style, ", %s", time_left(job).text);
    draw_span_right(&rows, style, " %s %s", progress_of(job).text, unit_of(job));
    draw_span(&rows, style, "  %s", job->recipe);
}

/* Takes the foot of the panel for a job's code and counts, where it has any and there is room. */
static void draw_counts(const JobView *job, Rect *area)
{
    Text text = {0};
    if (job->code[0])
        text_printf(&text, "Code %s. ", job->code);
    if (job->pieces_wanted > 0)
        text_printf(&text, "%d to make, ", job->pieces_remaining);
    else if (job->parts[0])
        text_printf(&text, "%d good, ", job->pieces_good);
    if (job->parts[0])
        text_printf(&text, "%d rejected.\n%s", job->pieces_rejected, job->parts);
    int room = area->height - LEAST_JOB_ROWS - (area->width >= TABLE_COLUMNS);
    int rows = text.size ? draw_paragraph_rows(text_string(&text), area->width) : 0;
    Rect foot = rect_take_bottom(area, clamp_int(rows, 0, room > 0 ? room : 0));
    draw_paragraph(&foot, STYLE_LABEL, "%s", text_string(&text));
    text_free(&text);
}

/* Along the frame, where it takes no row from the jobs. */
static void draw_operator(const SiteView *site, Rect edge)
{
    if (site->operator_name[0] && draw_width(site->operator_name) + 2 > edge.width)
        draw_span(&edge, STYLE_LABEL, " %s", site->operator_name);
    else if (site->operator_name[0])
        draw_span_right(&edge, STYLE_LABEL, " %s ", site->operator_name);
    else
        draw_span_right(&edge, STYLE_LABEL, " m: your name ");
}

static void draw(Screen *screen, Rect area)
{
    const JobViews *jobs = &screen_snapshot(screen)->jobs;
    List *list = &queue_of(screen)->list;
    bool focused = screen_is_focused(screen, &queue_view);
    bool table = area.width >= TABLE_COLUMNS;
    Rect edge = {area.x + 8, area.y - 1, area.width - 9, 1};
    if (jobs->count == 0) {
        draw_operator(&screen_snapshot(screen)->site, edge);
        draw_paragraph(
            &area, STYLE_PLAIN, "No jobs. %s to add one.\nOr c makes one with the recipe \"%s\".",
            focused ? "Press a" : "Tab here", screen_snapshot(screen)->site.default_recipe);
        return;
    }
    draw_counts(&jobs->items[focused ? chosen_index(screen) : 0], &area);
    if (table)
        draw_table_row(NULL, rect_take_top(&area, 1), false);
    list->cursor = focused ? chosen_index(screen) : 0;
    list_fit(list, (int)jobs->count, table ? area.height : area.height / 2);
    list_draw_place(list, (int)jobs->count, &edge);
    draw_operator(&screen_snapshot(screen)->site, edge);
    for (int i = list->top; i < (int)jobs->count && i < list->top + list->rows; i++) {
        if (table)
            draw_table_row(&jobs->items[i], rect_take_top(&area, 1), focused && i == list->cursor);
        else
            draw_two_rows(&jobs->items[i], rect_take_top(&area, 2), focused && i == list->cursor);
    }
}

static const char *unless_any(const Screen *screen)
{
    return chosen_job(screen) ? NULL : "The queue is empty. Press a to add a job.";
}

static const char *unless_unfinished(const Screen *screen)
{
    const JobView *job = chosen_job(screen);
    return job && job_state_is_final(job->state) ? "That job has ended. Press r to repeat it."
                                                 : unless_any(screen);
}

static void choose(Screen *screen, int key)
{
    const JobViews *jobs = &screen_snapshot(screen)->jobs;
    Queue *queue = queue_of(screen);
    queue->list.cursor = chosen_index(screen);
    list_move(&queue->list, key, (int)jobs->count);
    queue->chosen_id = jobs->items[queue->list.cursor].id;
}

static void add(Screen *screen, int key)
{
    (void)key;
    job_form_add(screen);
}

static void reorder(Screen *screen, int key)
{
    int64_t id = queue_of(screen)->chosen_id = chosen_job(screen)->id;
    screen_send(screen, &(StationCommand){
                            .kind = COMMAND_MOVE_JOB, .id = id, .number = key == '-' ? 1 : -1});
}

static void repeat(Screen *screen, int key)
{
    (void)key;
    screen_send(screen,
                &(StationCommand){.kind = COMMAND_REPEAT_JOB, .id = chosen_job(screen)->id});
}

static void change_loads(Screen *screen, int key)
{
    (void)key;
    job_form_loads(screen, chosen_job(screen));
}

static void plan_chosen(Screen *screen, int key)
{
    (void)key;
    screen_send(screen,
                &(StationCommand){.kind = COMMAND_PHOTOGRAPH, .id = chosen_job(screen)->id});
}

static void ask_cancel(Screen *screen, int key)
{
    (void)key;
    const JobView *job = chosen_job(screen);
    Question question = {.title = "Cancel a job",
                         .yes = "Cancel it",
                         .command = {.kind = COMMAND_CANCEL_JOB, .id = job->id}};
    dialog_ask(screen, &question, "Cancel \"%s\", with %d of %d loads done?", job->name,
               job->loads_done, job->loads_wanted);
}

static const Action actions[] = {
    {LIST_KEYS, "Up Down", "Choose", LIST_HELP, choose, unless_any, ACTION_HELP_ONLY},
    {{'a'},
     "a",
     "Add",
     "Add a job, for the camera or from a photo or G-code file",
     add,
     NULL,
     ACTION_NEEDS_CONTROL},
    {{'+', '=', '-'},
     "+ -",
     "Order",
     "Run the chosen job sooner or later",
     reorder,
     unless_unfinished,
     ACTION_NEEDS_CONTROL},
    {{'r'}, "r", "Repeat", "Queue the chosen job again", repeat, unless_any, ACTION_NEEDS_CONTROL},
    {{'e'},
     "e",
     "Loads",
     "Change how many loads or pieces are wanted",
     change_loads,
     unless_unfinished,
     ACTION_NEEDS_CONTROL},
    {{'n', PRESS_DELETE},
     "n",
     "Cancel",
     "Cancel the chosen job (also Delete)",
     ask_cancel,
     unless_unfinished,
     ACTION_NEEDS_CONTROL},
    {{'p', PRESS_ENTER},
     "p",
     "Plan",
     "Photograph and plan the chosen job now (also Enter)",
     plan_chosen,
     unless_unfinished,
     ACTION_NEEDS_CONTROL},
    {.key_name = NULL}};

const View queue_view = {.title = "Queue",
                         .about = "The jobs, in the order that they will run",
                         .state_size = sizeof(Queue),
                         .actions = actions,
                         .draw = draw};
