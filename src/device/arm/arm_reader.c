/* The receiving end of format/arm_protocol.h. */
#include "device/arm/arm_reader.h"

static const double STALE_S = 0.3, REOPEN_S = 1;

/* More than a port's buffer holds, so that one poll catches up, yet a flood cannot keep it. */
enum { CHUNK_BYTES = 4096, MOST_CHUNKS = 32 };

static void hear(ArmReader *reader, ArmMessage message, double now_s, ArmPressed *pressed,
                 void *context)
{
    if (message.says == ARM_SAYS_NONSENSE) {
        reader->nonsense = true;
        reader->nonsense_s = now_s;
    } else if (message.says != ARM_SAYS_NOTHING) {
        bool was_up = reader->latest.says == ARM_SAYS_COUNTS && !reader->latest.switch_down;
        reader->latest = message;
        reader->heard_s = now_s;
        if (was_up && message.switch_down)
            pressed(context, &message.shown);
    }
}

static void lose(ArmReader *reader, double now_s)
{
    link_close(reader->link);
    *reader = (ArmReader){.link = reader->link,
                          .decoder.counter_bits = reader->decoder.counter_bits,
                          .next_open_s = now_s + REOPEN_S};
    error_set(&reader->open_fault, BLAME_INPUT, "Plug it in again; the points taken are kept.",
              "the arm's link was lost");
}

void arm_reader_poll(ArmReader *reader, double now_s, ArmPressed *pressed, void *context)
{
    if (!reader->open && now_s >= reader->next_open_s) {
        reader->open = link_open(reader->link, &reader->open_fault);
        reader->next_open_s = now_s + REOPEN_S;
    }
    if (!reader->open)
        return;
    link_advance(reader->link, now_s);
    char bytes[CHUNK_BYTES];
    long count = 1;
    for (int chunk = 0; chunk < MOST_CHUNKS && count > 0; chunk++) {
        count = link_read(reader->link, bytes, sizeof bytes);
        for (long i = 0; i < count; i++)
            hear(reader, arm_decode(&reader->decoder, bytes[i]), now_s, pressed, context);
    }
    if (count == LINK_LOST)
        lose(reader, now_s);
}

bool arm_reader_counts(const ArmReader *reader, double now_s, ArmCounts *shown, Error *error)
{
    if (!reader->open)
        return FAIL(error, reader->open_fault.remedy, "%s", reader->open_fault.cause);
    bool fresh = reader->latest.says != ARM_SAYS_NOTHING && now_s - reader->heard_s <= STALE_S;
    if (!fresh && reader->nonsense && now_s - reader->nonsense_s <= REOPEN_S)
        return FAIL(error, "Check digitize.baud, digitize.counter_bits and the cable.",
                    "the arm's lines cannot be read");
    if (!fresh)
        return FAIL(error, "Check its power, and digitize.port.", "the arm is silent");
    if (reader->latest.says == ARM_SAYS_WAIT)
        return FAIL(error, "Put the arm at rest and the turntable on its mark, and zero them.",
                    "the arm's counters are not zeroed");
    *shown = reader->latest.shown;
    return true;
}
