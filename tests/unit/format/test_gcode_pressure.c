/* The recipe's ink pressure as a line for the controller. */
#include "format/gcode/gcode_read.h"
#include "format/gcode/gcode_write.h"
#include "support/unit.h"

static bool write_program(const char *line, const char *pressure, ToolAction action, Text *program)
{
    static Settings settings;
    settings_defaults(&settings);
    assert_true(settings_assign(&settings, line, NULL) &&
                settings_assign(&settings, pressure, NULL));
    Toolpath path = {0};
    toolpath_action(&path, action);
    text_clear(program);
    bool ok = gcode_write(&path, &settings, NULL, program, NULL, NULL);
    toolpath_free(&path);
    return ok;
}

TEST(a_program_that_inks_begins_by_setting_the_pressure)
{
    const char line[] = "gcode.ink_pressure=M68 E0 Q{kpa*0.5}", some[] = "recipe.pressure_kpa=85";
    Text text = {0};
    assert_true(write_program(line, some, TOOL_INK_ON, &text));
    assert_string_equal(text.data, "G21 G90 G17 G94\nM68 E0 Q42.5\nM8\nM2\n");
    GcodeContext context = gcode_open_context();
    GcodeProgram program;
    assert_true(gcode_read(text.data, text.size, &context, &program, NULL));
    gcode_program_free(&program);
    context.machine.dialect.auxiliary = false; /* plain GRBL has no such output */
    assert_false(gcode_read(text.data, text.size, &context, &program, NULL));
    assert_true(write_program(line, some, TOOL_TIP_UP, &text) && !strstr(text.data, "M68"));
    assert_true(write_program(line, "recipe.pressure_kpa=0", TOOL_INK_ON, &text));
    assert_null(strstr(text.data, "M68"));
    assert_false(write_program("gcode.ink_pressure=M68 E0 Q50", some, TOOL_INK_ON, &text));
    assert_false(write_program("gcode.ink_pressure=G0 X{kpa}", some, TOOL_INK_ON, &text));
    text_free(&text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_program_that_inks_begins_by_setting_the_pressure),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
