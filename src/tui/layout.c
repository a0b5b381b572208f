/* Where everything goes. The preview takes the left, and the other panels share a column that grows
 * with the terminal. What is wrong stands under the top line for as long as it is so. */
#include "tui/screen_private.h"

#include "tui/words.h"

#include <stdio.h>

enum {
    PANELS_COLUMNS = 72, /* any smaller, and one panel is shown at a time */
    PANELS_ROWS = 17,
    SIDE_COLUMNS = 33,
    WIDEST_SIDE_COLUMNS = 62,
    ALERT_ROWS = 3,
    BANNER_ROWS = 4,
};

static void draw_view(Screen *screen, const View *view, Rect area)
{
    Rect inside = draw_frame(area, view->title, screen_is_focused(screen, view));
    view->draw(screen, view == &preview_view ? inside : rect_inset(inside, area.width > 40, 0));
}

/* Each frame's bottom edge is the next one's top. */
static void draw_side_panel(Screen *screen, const View *view, Rect *side, int rows)
{
    Rect area = rect_take_top(side, rows);
    area.height++;
    draw_view(screen, view, area);
    if (view == &queue_view)
        return;
    draw_joint(area.x, area.y, JOINT_RIGHT);
    draw_joint(area.x + area.width - 1, area.y, JOINT_LEFT);
}

static void draw_panels(Screen *screen, Rect body)
{
    int side_columns =
        clamp_int(SIDE_COLUMNS + (body.width - 80) * 2 / 5, SIDE_COLUMNS, WIDEST_SIDE_COLUMNS);
    Rect side = rect_take_right(&body, side_columns);
    body.width++;
    draw_view(screen, &preview_view, body);

    bool camera_leads =
        screen_is_focused(screen, &camera_view) || screen->snapshot->camera.fault.cause[0];
    int jog_rows = clamp_int(side.height * 3 / 10, 6, 9);
    int camera_rows = clamp_int(side.height / 3, camera_leads ? 10 : 6, 12);
    camera_rows = clamp_int(camera_rows, 2, side.height - jog_rows - 4);
    draw_side_panel(screen, &queue_view, &side, side.height - 1 - jog_rows - camera_rows);
    draw_side_panel(screen, &jog_view, &side, jog_rows);
    draw_side_panel(screen, &camera_view, &side, camera_rows);
    draw_joint(side.x, body.y, JOINT_DOWN);
    draw_joint(side.x, side.y, JOINT_UP);
}

static void draw_notice(Rect area, Style style, const char *text)
{
    draw_fill(area, style);
    area = rect_inset(area, 1, 0);
    draw_paragraph(&area, style, "%s", text);
}

static void draw_alert(Rect *body, Style style, const char *text)
{
    int rows = clamp_int(draw_paragraph_rows(text, body->width - 2), 0, ALERT_ROWS);
    if (body->height - rows >= LEAST_ROWS / 2)
        draw_notice(rect_take_top(body, rows), style, text);
}

static void draw_alerts(const Snapshot *snapshot, Rect *body)
{
    const ControlView *control = &snapshot->control;
    if (snapshot->work.stage == STAGE_WARNING)
        draw_alert(body, STYLE_BADGE_FAULT,
                   "HANDS CLEAR: the next coat is about to start. Space holds it.");
    draw_alert(body, STYLE_BADGE_FAULT, words_fault(&snapshot->machine.fault).text);
    draw_alert(body, STYLE_BADGE_WARNING, snapshot->machine.pause_reason);
    if (control->asker && control->holder == control->you) {
        char text[2 * STATION_NAME_SIZE];
        snprintf(text, sizeof text, "%s asks for control: g gives it, k keeps it.",
                 control->asker_name);
        draw_alert(body, STYLE_BADGE_WARNING, text);
    }
    draw_alert(body, STYLE_BADGE_FAULT, words_fault(&snapshot->site.storage).text);
    draw_alert(body, STYLE_BADGE_WARNING, words_fault(&snapshot->machine.guard).text);
    draw_alert(body, STYLE_BADGE_WARNING, shop_reminder(&snapshot->site).text);
    if (snapshot->machine.tip_drying_out)
        draw_alert(body, STYLE_BADGE_WARNING,
                   "The tip is out of its tank and drying. Press t to take it back.");
}

static void draw_banner(const Banner *banner, Rect *body)
{
    int rows = clamp_int(draw_paragraph_rows(banner->text, body->width - 2), 0, BANNER_ROWS);
    draw_notice(rect_take_bottom(body, rows),
                banner->refusal ? STYLE_BADGE_WARNING : STYLE_BADGE_CALM, banner->text);
}

void screen_draw(Screen *screen, Rect area)
{
    bool tiny = area.width < LEAST_COLUMNS || area.height < LEAST_ROWS;
    top_line_draw(screen, rect_take_top(&area, 1));
    key_bar_draw(screen, rect_take_bottom(&area, tiny ? 1 : KEY_BAR_ROWS));
    if (tiny) {
        draw_paragraph(&area, STYLE_WARNING, "The terminal is too small: make it 80x24 or more.");
    } else {
        bool cramped = area.width < PANELS_COLUMNS || area.height < PANELS_ROWS;
        draw_alerts(screen->snapshot, &area);
        const View *active = screen_active_view(screen);
        Rect body = area;
        if (screen->dialog.open && screen->dialog.form.docked)
            rect_take_bottom(&body, 2);
        /* The titles lie along the frames' bottom edge. An open view keeps all of its rows. */
        const View *views[MOST_VIEWS];
        view_titles_list(views);
        int title_rows = screen->shown || cramped ? 1 : view_titles_rows(views, body.width);
        Rect titles = {body.x, body.y + body.height - title_rows, body.width, title_rows};
        body.height -= title_rows - 1;
        if (active != panels[screen->focus] || screen->wide || cramped)
            draw_view(screen, active, body);
        else
            draw_panels(screen, body);
        view_titles_draw(views, screen->shown, titles);
    }
    draw_banner(&screen->banner, &area);
    if (screen->asking.open)
        question_draw(screen, area);
    else if (screen->dialog.open)
        dialog_draw(screen, area);
}
