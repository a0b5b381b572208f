/* A damaged digit would be a believable wrong point, so a line counts only if all of it is right.
 */
#include "format/arm_protocol.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_DIGITS = 10 };

static const ArmMessage NONSENSE = {.says = ARM_SAYS_NONSENSE};

static unsigned checksum(const char *body, size_t size)
{
    unsigned sum = 0;
    for (size_t i = 0; i < size; i++)
        sum ^= (unsigned char)body[i];
    return sum;
}

static ArmMessage read_counts(const char *at, int counter_bits)
{
    ArmMessage message = {.says = ARM_SAYS_COUNTS};
    for (int i = 0; i < ARM_COUNTERS; i++) {
        size_t sign = *at == '-', digits = strspn(at + sign, "0123456789");
        if (digits == 0 || digits > MOST_DIGITS || at[sign + digits] != ',')
            return NONSENSE;
        message.shown.of[i] = strtoll(at, NULL, 10);
        if (!arm_count_fits(message.shown.of[i], counter_bits))
            return NONSENSE;
        at += sign + digits + 1;
    }
    message.switch_down = !strcmp(at, "1");
    return message.switch_down || !strcmp(at, "0") ? message : NONSENSE;
}

static ArmMessage read_line(char *line, size_t size, int counter_bits)
{
    if (size < 4 || size == ARM_LINE_SIZE || line[0] != '$' || memchr(line, '\0', size))
        return NONSENSE;
    char ending[8];
    snprintf(ending, sizeof ending, "*%02X", checksum(line + 1, size - 4));
    if (strncasecmp(line + size - 3, ending, 3) != 0)
        return NONSENSE;
    line[size - 3] = '\0';
    if (!strcmp(line, "$WAIT"))
        return (ArmMessage){.says = ARM_SAYS_WAIT};
    return strncmp(line, "$ARM,", 5) ? NONSENSE : read_counts(line + 5, counter_bits);
}

ArmMessage arm_decode(ArmDecoder *decoder, char byte)
{
    if (byte == '$')
        decoder->size = 0;
    if (byte != '\n' && byte != '\r') {
        decoder->line[decoder->size++] = byte;
        if (decoder->size < ARM_LINE_SIZE)
            return (ArmMessage){0};
    }
    size_t size = decoder->size;
    decoder->size = 0;
    return size ? read_line(decoder->line, size, decoder->counter_bits) : (ArmMessage){0};
}

void arm_encode(const ArmMessage *message, Text *line)
{
    size_t body = line->size + 1;
    text_add(line, message->says == ARM_SAYS_WAIT ? "$WAIT" : "$ARM");
    if (message->says != ARM_SAYS_WAIT) {
        for (int i = 0; i < ARM_COUNTERS; i++)
            text_printf(line, ",%" PRId64, message->shown.of[i]);
        text_printf(line, ",%d", message->switch_down);
    }
    text_printf(line, "*%02X\r\n", checksum(line->data + body, line->size - body));
}
