#include "device/plotter.h"

#include <string.h>

/* Little is left with the driver, since whatever it holds still goes out after a stop. */
enum { MOST_QUEUED = 128 };

static const double POLL_S = 0.005;
static const double FAREWELL_S = 3;

typedef enum { FLOW_DONE, FLOW_STOPPED, FLOW_STALLED, FLOW_LOST } Flow;

typedef struct {
    Link *link;
    const char *bytes;
    size_t size, written;
    size_t left; /* of those written, how many have left the PC */
} Stream;

/* One write. False when the link is lost. */
static bool top_up(Stream *stream)
{
    char noise[64];
    if (link_read(stream->link, noise, sizeof noise) == LINK_LOST)
        return false;
    size_t queued = link_unsent(stream->link);
    size_t room = queued < MOST_QUEUED ? MOST_QUEUED - queued : 0;
    size_t count = stream->size - stream->written < room ? stream->size - stream->written : room;
    long taken = count ? link_write(stream->link, stream->bytes + stream->written, count) : 0;
    if (taken == LINK_LOST)
        return false;
    stream->written += (size_t)taken;
    queued = link_unsent(stream->link);
    stream->left = queued < stream->written ? stream->written - queued : 0;
    return true;
}

static Flow pour(Stream *stream, const PlotterOptions *options)
{
    double moved_s = clock_now_s(options->clock);
    while (stream->left < stream->size) {
        size_t before = stream->left;
        link_advance(stream->link, clock_now_s(options->clock));
        if (options->stop && *options->stop)
            return FLOW_STOPPED;
        if (!top_up(stream))
            return FLOW_LOST;
        if (stream->left > before) {
            moved_s = clock_now_s(options->clock);
            progress_report(options->progress, "sending",
                            (double)stream->left / (double)stream->size);
        } else if (clock_now_s(options->clock) - moved_s > options->stall_s) {
            return FLOW_STALLED;
        } else {
            clock_wait(options->clock, POLL_S);
        }
    }
    return FLOW_DONE;
}

/* A command cut short would be read with a different number, and move somewhere else. */
static bool bid_farewell(const Stream *stream, const PlotterOptions *options)
{
    const char *rest = stream->bytes + stream->written;
    Text last = {0};
    if (stream->written && rest[-1] != ';')
        text_add_bytes(&last, rest, strcspn(rest, ";") + 1);
    text_add(&last, "PU;!MC0;");
    Stream farewell = {.link = stream->link, .bytes = last.data, .size = last.size};
    Flow flow = pour(&farewell, &(PlotterOptions){.clock = options->clock, .stall_s = FAREWELL_S});
    text_free(&last);
    return flow == FLOW_DONE;
}

bool plotter_send(Link *link, const Text *commands, const PlotterOptions *options, Error *error)
{
    Stream stream = {.link = link, .bytes = text_string(commands), .size = commands->size};
    Flow flow = pour(&stream, options);
    size_t percent = stream.size ? 100 * stream.left / stream.size : 0;
    if (flow == FLOW_LOST)
        return FAIL(error,
                    "Stop the machine at its own panel and clear its buffer; then check the cable.",
                    "the link was lost with %zu%% sent, and the tool may be down", percent);
    if (flow == FLOW_STALLED)
        return FAIL(error,
                    "Check that it is on and not paused, and that the cable carries its handshake "
                    "to CTS. Clear its buffer before sending again.",
                    "the machine took nothing for %g s, with %zu%% sent", options->stall_s,
                    percent);
    if (flow == FLOW_STOPPED)
        return FAIL(error,
                    "Stop the machine at its own panel: it goes on with what it has received.",
                    "stopped with %zu%% sent; %s", percent,
                    bid_farewell(&stream, options) ? "the tool lifts after that"
                                                   : "the tool may stay down");
    return true;
}
