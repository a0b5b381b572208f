/* Bytes to and from the controller. Lines are counted against its receive buffer, so that it always
 * has the next ones at hand; they are also paced to the baud rate, so that a stop never queues
 * behind more than a few milliseconds of them in the port's driver. */
#include <string.h>

#include "device/controller/controller_core.h"
#include "format/gcode/gcode_edit.h"

static const double most_backlog_s = 0.004;
static const double poll_interval_s = 0.25;
/* Hurried polls are paid for by later ones, which keeps the mean rate within what GRBL asks. */
static const double most_polls_per_s = 5, most_saved_polls = 4, most_owed_polls = 3;

void wire_forget(Controller *controller)
{
    Wire *wire = &controller->wire;
    wire->lines = wire->bytes = 0;
    wire->asked = wire->answer_stale = false;
    text_clear(&wire->unsent);
}

void wire_read(Controller *controller)
{
    Wire *wire = &controller->wire;
    char bytes[256];
    /* Bounded, so that a babbling port cannot keep the lock. */
    for (int reads = 0; reads < 16 && controller->phase != PHASE_OFFLINE; reads++) {
        long count = link_read(controller->link, bytes, sizeof bytes);
        wire->lost |= count == LINK_LOST;
        if (count <= 0)
            return;
        for (long i = 0; i < count && controller->phase != PHASE_OFFLINE; i++) {
            if (bytes[i] != '\n' && bytes[i] != '\r')
                wire->input[wire->input_size++] = bytes[i];
            if (bytes[i] != '\n' && wire->input_size + 1 < sizeof wire->input)
                continue;
            size_t size = wire->input_size;
            wire->input[size] = '\0';
            wire->input_size = 0;
            replies_take_line(controller, wire->input, size);
        }
    }
}

static bool flush_text(Controller *controller, Text *text)
{
    Wire *wire = &controller->wire;
    if (text->size == 0)
        return true;
    long written = guard_has_shut_off() ? 0 : link_write(controller->link, text->data, text->size);
    wire->lost |= written == LINK_LOST;
    if (written <= 0)
        return false;
    wire->free_at_s = fmax(wire->free_at_s, controller->now_s) +
                      10.0 * (double)written / controller->settings.machine.baud;
    text->size -= (size_t)written;
    memmove(text->data, text->data + written, text->size + 1);
    return text->size == 0;
}

void wire_flush(Controller *controller)
{
    if (flush_text(controller, &controller->wire.urgent))
        flush_text(controller, &controller->wire.unsent);
}

void wire_send_byte(Controller *controller, unsigned char byte)
{
    text_add_char(&controller->wire.urgent, (char)byte);
    flush_text(controller, &controller->wire.urgent);
}

bool wire_send_line(Controller *controller, const char *line)
{
    Wire *wire = &controller->wire;
    size_t size = strlen(line) + 1;
    if (wire->bytes + size >= controller->identity.receive_bytes || wire->unsent.size ||
        wire->lines == WIRE_MOST_LINES || wire->free_at_s > controller->now_s + most_backlog_s)
        return false;
    wire->line_sizes[(wire->first_line + wire->lines++) % WIRE_MOST_LINES] = (unsigned char)size;
    wire->bytes += size;
    text_add(&wire->unsent, line);
    if (tip_swaps_directions(controller))
        gcode_swap_spindle_directions(wire->unsent.data);
    text_add_char(&wire->unsent, '\n'); /* alone: with CR, GRBL would answer twice */
    wire_flush(controller);
    return true;
}

void wire_line_answered(Controller *controller)
{
    Wire *wire = &controller->wire;
    wire->bytes -= wire->line_sizes[wire->first_line];
    wire->first_line = (wire->first_line + 1) % WIRE_MOST_LINES;
    wire->lines--;
}

void wire_ask_report(Controller *controller, double delay_s)
{
    Wire *wire = &controller->wire;
    wire->answer_stale = wire->asked;
    wire->poll_at_s = controller->now_s + delay_s;
    wire->poll_urgent = true;
}

void wire_poll(Controller *controller)
{
    Wire *wire = &controller->wire;
    double since_s = controller->now_s - wire->polled_s;
    if (controller->now_s < wire->poll_at_s || (wire->asked && since_s < poll_interval_s))
        return;
    double credit = fmin(most_saved_polls, wire->poll_credit + since_s * most_polls_per_s);
    bool hurried =
        wire->poll_urgent && (phase_has(controller, TRAIT_HURRIED) || controller->stream.restoring);
    if (credit < (wire->poll_urgent ? 1 - most_owed_polls : 1) && !hurried)
        return;
    wire->poll_credit = fmax(-most_owed_polls, credit - 1);
    if (!wire->asked)
        wire->asked_s = controller->now_s;
    wire->asked = true;
    wire->poll_urgent = false;
    wire->polled_s = controller->now_s;
    wire->poll_at_s = controller->now_s + poll_interval_s;
    wire_send_byte(controller, '?');
}
