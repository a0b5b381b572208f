/* The open question: its keys, its end, and how it is drawn. keys/confirmation.c judges the yes. */
#include "tui/screen_private.h"

#include <math.h>
#include <stdio.h>

enum { MARGIN = 2 };

/* Whoever asked has walked away by then, and the next key may be a sleeve's. */
static const double QUESTION_LASTS_S = 120;

static const char KEEP_CLEAR[] = "Keep hands clear.";

/* Over SSH to a terminal that answers no query, a y typed blind cannot be told from one that was
 * typed after a look. A digit that only the question names can. */
static int yes_key(Screen *screen)
{
    if (!screen->remote || screen->typing.trip.answers)
        return 'y';
    return '2' + random_below(&screen->random, '9' - '2' + 1);
}

void dialog_ask(Screen *screen, const Question *question, const char *format, ...)
{
    Asking *asking = &screen->asking;
    jogger_release(screen);
    *asking = (Asking){.open = true,
                       .question = *question,
                       .confirmation = confirmation_begin(),
                       .yes_key = yes_key(screen),
                       .ends_s = screen->now_s + QUESTION_LASTS_S};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(asking->text, sizeof asking->text, format, arguments);
    va_end(arguments);
}

void question_press(Screen *screen, Press press)
{
    Asking *asking = &screen->asking;
    int key = press.pasted ? PRESS_NONE : key_in_lower_case(press.key);
    if (key == 'n' || key == 'q' || key == PRESS_ESCAPE)
        asking->open = false;
    else if (key == asking->yes_key)
        confirmation_take_yes(&asking->confirmation, press, screen->now_s);
    else
        confirmation_take_other(&asking->confirmation, press);
}

void question_follow(Screen *screen)
{
    Asking *asking = &screen->asking;
    const char *reason =
        asking->open && asking->question.blocked ? asking->question.blocked(screen) : NULL;
    if (reason) {
        asking->open = false;
        screen_refuse(screen, "%s", reason);
    }
}

static void obey(Screen *screen)
{
    Question question = screen->asking.question; /* accepting may ask another */
    screen->asking.open = false;
    screen->confirmed = true;
    if (question.accept)
        question.accept(screen);
    else
        screen_send(screen, &question.command);
    screen->confirmed = false;
}

bool question_tick(Screen *screen)
{
    Asking *asking = &screen->asking;
    AnswerState before = asking->confirmation.state;
    if (!asking->open)
        return false;
    confirmation_follow(&asking->confirmation, &screen->typing.trip, screen->now_s);
    if (asking->confirmation.state == ANSWER_YES) {
        obey(screen);
    } else if (screen->now_s > asking->ends_s) {
        asking->open = false;
        screen_tell(screen, "Nobody answered the question, so nothing was done.");
    }
    return !asking->open || asking->confirmation.state != before;
}

double screen_query_due_s(const Screen *screen)
{
    const RoundTrip *trip = &screen->typing.trip;
    if (!trip->asked)
        return 0; /* to learn whether this terminal answers */
    return screen->asking.open ? confirmation_query_due_s(&screen->asking.confirmation, trip)
                               : INFINITY;
}

bool screen_output_sent(Screen *screen, double now_s, CursorPlace *query)
{
    if (screen->asking.open && screen->asking.drawn_whole)
        confirmation_drawn(&screen->asking.confirmation, now_s);
    if (now_s < screen_query_due_s(screen))
        return false;
    *query = round_trip_ask(&screen->typing.trip, now_s);
    /* For a terminal that does not answer, sending is all the proof there will be. */
    screen->tick_due = true;
    return true;
}

static void draw_keys(const Asking *asking, Rect line)
{
    static const char *const hints[] = {
        [ANSWER_TOO_SOON] = "Too soon. Wait a second, then press %s.",
        [ANSWER_TOO_LATE] = "The link is slow. Press %s again.",
        [ANSWER_NOT_ALONE] = "More keys came. Wait, then press %s once.",
        [ANSWER_ANOTHER_KEY] = "Only %s says yes. Wait, then press it."};
    const char yes[] = {(char)asking->yes_key, '\0'};
    AnswerState state = asking->confirmation.state;
    if (state == ANSWER_SETTLING) {
        draw_span(&line, STYLE_GOOD, "Yes. One moment...");
        return;
    }
    key_bar_item(&line, yes, asking->question.yes);
    key_bar_item(&line, "n", "No");
    if (state != ANSWER_AWAITED)
        draw_span(&line, STYLE_WARNING, hints[state], yes);
}

/* A question sits low and leaves the preview in view, since that is what it asks about. */
void question_draw(Screen *screen, Rect area)
{
    Asking *asking = &screen->asking;
    const Question *question = &asking->question;
    bool warns = !question->accept && command_needs_question(screen, &question->command);
    int text_rows = draw_paragraph_rows(asking->text, area.width - 2 * MARGIN);
    int rows = text_rows + warns + 3; /* the frame and the keys */
    asking->drawn_whole = rows <= area.height && area.width >= LEAST_COLUMNS;
    Rect inside = draw_frame(rect_take_bottom(&area, rows), question->title, true);
    inside = rect_inset(inside, MARGIN - 1, 0);
    Rect keys = rect_take_bottom(&inside, 1);
    if (asking->drawn_whole)
        draw_keys(asking, keys);
    else
        draw_span(&keys, STYLE_WARNING, "Make the terminal larger to answer.");
    draw_paragraph(&inside, STYLE_STRONG, "%s", asking->text);
    if (warns)
        draw_row(&inside, STYLE_WARNING, "%s", KEEP_CLEAR);
}
