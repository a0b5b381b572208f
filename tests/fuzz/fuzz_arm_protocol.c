/* Any bytes from an arm's serial line. Whatever came before, a sound line is still read, and what
 * is accepted fits the counters and survives being sent again. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "format/arm_protocol.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_resent(ArmDecoder decoder, const ArmMessage *message)
{
    Text line = {0};
    ArmMessage heard = {0};
    arm_encode(message, &line);
    for (size_t i = 0; i < line.size && heard.says == ARM_SAYS_NOTHING; i++)
        heard = arm_decode(&decoder, line.data[i]);
    if (heard.says != message->says || heard.switch_down != message->switch_down ||
        memcmp(&heard.shown, &message->shown, sizeof heard.shown) != 0)
        abort();
    text_free(&line);
}

static void feed(ArmDecoder *decoder, char byte)
{
    ArmMessage message = arm_decode(decoder, byte);
    if (message.says != ARM_SAYS_COUNTS && message.says != ARM_SAYS_WAIT)
        return;
    for (int i = 0; i < ARM_COUNTERS; i++)
        if (!arm_count_fits(message.shown.of[i], decoder->counter_bits))
            abort();
    check_resent(*decoder, &message);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    ArmDecoder decoder = {.counter_bits = 8 * (1 + (int)(size % 4))};
    unsigned sum = 0;
    for (size_t i = 0; i < size; i++) {
        /* A # stands for the right checksum, which chance would seldom find. */
        for (int shift = 4; data[i] == '#' && shift >= 0; shift -= 4)
            feed(&decoder, "0123456789ABCDEF"[(sum ^ '*') >> shift & 15]);
        if (data[i] != '#')
            feed(&decoder, (char)data[i]);
        sum = data[i] == '$' ? 0 : sum ^ data[i];
    }
    check_resent(decoder, &(ArmMessage){ARM_SAYS_COUNTS, {{1, -2, 3, 4, 5, 255}}, true});
    return 0;
}
