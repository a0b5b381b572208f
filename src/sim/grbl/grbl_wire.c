/* The serial line between the host and the simulated board: bytes take their time in both
 * directions, and real-time bytes are picked out as they arrive, inside comments too. */
#include <stdio.h>
#include <string.h>

#include "base/random.h"
#include "sim/grbl/grbl_board.h"

void queue_push(ByteQueue *queue, unsigned char byte)
{
    if (queue->count < BOARD_QUEUE_SIZE)
        queue->bytes[(queue->first + queue->count++) % BOARD_QUEUE_SIZE] = byte;
}

unsigned char queue_pop(ByteQueue *queue)
{
    unsigned char byte = queue->bytes[queue->first];
    queue->first = (queue->first + 1) % BOARD_QUEUE_SIZE;
    queue->count--;
    return byte;
}

size_t board_receive_size(const GrblSim *sim)
{
    return sim->options.firmware == GRBL_SIM_GRBLHAL ? 1024 : 128;
}

bool grbl_sim_open(GrblSim *sim)
{
    if (sim->faults[GRBL_FAULT_HANG_UP])
        return false;
    sim->port_lost = false;
    sim->at_host.count = 0;
    if (sim->options.resets_on_open)
        board_power_on(sim);
    return true;
}

long grbl_sim_write(GrblSim *sim, const void *bytes, size_t count)
{
    if (sim->port_lost)
        return -1;
    size_t taken = 0;
    while (taken < count && sim->to_board.count < BOARD_QUEUE_SIZE)
        queue_push(&sim->to_board, ((const unsigned char *)bytes)[taken++]);
    return (long)taken;
}

long grbl_sim_read(GrblSim *sim, void *bytes, size_t capacity)
{
    if (sim->port_lost)
        return -1;
    size_t given = 0;
    while (given < capacity && sim->at_host.count)
        ((unsigned char *)bytes)[given++] = queue_pop(&sim->at_host);
    return (long)given;
}

static void queue_request(GrblSim *sim, unsigned char byte)
{
    const double start_delay_s = 0.045; /* long enough for the next poll to overtake it */
    if (sim->session.queued_requests.count == 0)
        sim->session.queued_until_s = sim->truth.now_s + start_delay_s;
    queue_push(&sim->session.queued_requests, byte);
}

static void take_reset(GrblSim *sim)
{
    const double late_by_s = 1; /* long enough for the host to send another */
    if (!sim->faults[GRBL_FAULT_LATE_RESET])
        board_reset(sim);
    else if (sim->late_resets++ == 0)
        sim->late_reset_s = sim->truth.now_s + late_by_s;
}

static void serve_late_resets(GrblSim *sim)
{
    if (sim->late_resets == 0 || sim->truth.now_s < sim->late_reset_s || sim->task == TASK_BOOT)
        return;
    sim->faults[GRBL_FAULT_LATE_RESET] = false;
    sim->late_resets--;
    board_reset(sim);
}

static void receive(GrblSim *sim, unsigned char byte)
{
    BoardSession *session = &sim->session;
    bool real_time = byte > 0x7F || byte == '?' || byte == '!' || byte == '~' || byte == 0x18;
    sim->truth.polls += byte == '?';
    if (sim->truth.now_s < sim->eeprom_until_s ||
        (!real_time && session->received.count == board_receive_size(sim)))
        sim->truth.lost_bytes++;
    else if (byte == 0x18)
        take_reset(sim);
    else if (real_time && byte != '?' && board_is(sim, GRBL_SIM_FLUIDNC) &&
             (byte == '~' || session->queued_requests.count))
        queue_request(sim, byte);
    else if (real_time)
        session->requests[byte] |= byte != 0x85 || sim->state == BOARD_JOG;
    else
        queue_push(&session->received, byte);
    session->any_request |= real_time;
}

/* An idle line saves up no time. */
static double credit(double saved, double bytes, const ByteQueue *queue)
{
    return queue->count ? saved + bytes : 0;
}

void board_carry_bytes(GrblSim *sim, double seconds)
{
    double bytes = seconds * sim->options.baud / 10;
    serve_late_resets(sim);
    sim->in_credit = credit(sim->in_credit, bytes, &sim->to_board);
    while (sim->in_credit >= 1 && sim->to_board.count) {
        sim->in_credit--;
        receive(sim, queue_pop(&sim->to_board));
    }
    sim->out_credit = credit(sim->out_credit, bytes, &sim->from_board);
    while (sim->out_credit >= 1 && sim->from_board.count) {
        sim->out_credit--;
        unsigned char byte = queue_pop(&sim->from_board);
        if (!sim->port_lost && !sim->faults[GRBL_FAULT_SILENCE])
            queue_push(&sim->at_host, byte);
    }
}

void board_say(GrblSim *sim, const char *format, ...)
{
    char line[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    size_t size = strlen(line);
    if (sim->faults[GRBL_FAULT_GARBAGE] && size > 0) {
        sim->faults[GRBL_FAULT_GARBAGE] = false;
        Random random = {(uint64_t)(1000 * sim->truth.now_s)};
        for (int hits = 1 + random_below(&random, 3); hits > 0; hits--)
            line[random_below(&random, (int)size)] = (char)random_below(&random, 256);
    }
    for (size_t i = 0; i < size; i++)
        queue_push(&sim->from_board, (unsigned char)line[i]);
    queue_push(&sim->from_board, '\r');
    queue_push(&sim->from_board, '\n');
}

void board_answer(GrblSim *sim, GcodeStatus status)
{
    sim->task = TASK_READ;
    if (status != GCODE_OK)
        board_say(sim, "error:%d", status);
    else if (sim->faults[GRBL_FAULT_LOST_OK])
        sim->faults[GRBL_FAULT_LOST_OK] = false;
    else
        board_say(sim, "ok");
}
