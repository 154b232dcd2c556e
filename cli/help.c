#include "cli/cli.h"

static const struct {
  const char *operands, *summary;
} commands[] = {
#define X(constant, name, operands, summary) {operands, summary},
    COMMANDS(X)
#undef X
};

static const char *const examples[COMMAND_COUNT] = {
    [COMMAND_CHECK] = "  hence check stlc.ott\n"
                      "  hence check --merge common.ott arrow.ott bool.ott\n"
                      "  hence check flow/published --list-rules\n",
    [COMMAND_DERIVE] = "  hence derive stlc.ott -q 'empty |- \\x:Unit. x : ?T'\n"
                       "  hence derive subtype.ott -q 'A <: ?T' --all --format none\n"
                       "  hence derive flow PROGRAM --format latex --standalone -o tree.tex\n",
    [COMMAND_RUN] = "  hence run stlc.ott -q '(\\x:Unit. x) unit --> ?t' --trace\n"
                    "  hence run stlc.ott -f term.query --graph | dot -Tsvg > graph.svg\n"
                    "  hence run hazel PROGRAM\n",
    [COMMAND_VERIFY] = "  hence derive stlc.ott -f term.query --format xml -o tree.xml\n"
                       "  hence verify stlc.ott -f tree.xml\n",
    [COMMAND_TEST] = "  hence test stlc.suite --coverage\n"
                     "  hence test suites/ --jobs 4 --junit report.xml\n"
                     "  hence test stlc.suite --mutate\n",
    [COMMAND_DIFF] = "  hence diff fomega/published fomega\n"
                     "  hence diff --git HEAD stlc.ott\n",
    [COMMAND_REFUTE] = "  hence refute fomega/published\n"
                       "  hence refute stlc.hence progress --cases 100000 --seed 7\n",
    [COMMAND_RENDER] = "  hence render fomega --format html -o rules.html\n"
                       "  hence render stlc.ott --filter paper.tex -o paper.out.tex\n",
    [COMMAND_REPL] = "  hence repl fomega\n"
"  printf '%s\\n' ':step t --> ?t' ':step 3' | hence repl stlc.ott\n",
};

static const char about_systems[] =
    "SYSTEM is a bundled name (flow, flow/published), a .hence file, or .ott files.\n";
static const char about_status[] = "Exit status: 0 yes, 1 no, 2 bad input or usage, 3 undecided.\n";

void help_overview(Buffer *out) {
  buffer_puts(out, "Usage: hence COMMAND [OPTION...] OPERAND...\n"
                   "Runs the inference rules of an Ott file.\n\nCommands:\n");
  for (Command command = 0; command < COMMAND_COUNT; command++)
    buffer_printf(out, "  %-8s %s\n", command_name(command), commands[command].summary);
  buffer_printf(out, "\nExamples:\n%s\n%s%s", examples[COMMAND_DERIVE], about_systems,
                about_status);
  buffer_puts(out, "'hence COMMAND --help' has the options and examples of each command, and\n"
                   "'hence --version' the version and the folder of the bundled systems.\n");
}

void help_command(Command command, Buffer *out) {
  buffer_printf(out, "Usage: hence %s [OPTION...] %s\nTo %s.\n\nOptions:\n", command_name(command),
                commands[command].operands, commands[command].summary);
  options_describe(command, out);
  if (command == COMMAND_REPL) {
    buffer_puts(out, "\nAt the prompt:\n");
    help_repl(out);
  }
  buffer_printf(out, "\nExamples:\n%s\n%s%s", examples[command],
                command == COMMAND_TEST ? "" : about_systems, about_status);
}
