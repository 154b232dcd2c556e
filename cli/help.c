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
    [COMMAND_DERIVE] = "  hence derive fomega -q 'Gamma0 |- \\(x:A) => x : [[?p]] ?T'\n"
                       "  hence derive flow -q '! (+) ?Q = nonempty' --all --format none\n"
                       "  hence derive stlc.ott -f term.query --standalone -o tree.tex\n",
    [COMMAND_RUN] = "  hence run fomega -q '(\\(x:A) => x) (\\(y:A) => y) --> ?t' --trace\n"
                    "  hence run stlc.ott -f term.query --graph | dot -Tsvg > graph.svg\n"
                    "  hence run hazel program.hz\n",
    [COMMAND_VERIFY] = "  hence derive stlc.ott -f term.query -o tree.xml\n"
                       "  hence verify stlc.ott -f tree.xml\n"
                       "  hence verify stlc.ott -f typed.txt --format latex\n",
    [COMMAND_TEST] = "  hence test stlc.suite --coverage\n"
                     "  hence test suites/ --jobs 4 --junit report.xml\n"
                     "  hence test stlc.suite --mutate\n",
    [COMMAND_DIFF] = "  hence diff fomega/published fomega\n"
                     "  hence diff --git HEAD stlc.ott\n",
    [COMMAND_REFUTE] = "  hence refute fomega/published\n"
                       "  hence refute stlc.hence progress --cases 100000 --seed 7\n",
    [COMMAND_RENDER] = "  hence render fomega -o rules.html\n"
                       "  hence render hazel --standalone -o rules.tex\n"
                       "  hence render stlc.ott --filter paper.src.tex -o paper.tex\n",
    [COMMAND_REPL] = "  hence repl fomega\n"
                     "  hence repl stlc.ott --timeout 5 < session.txt\n",
};

static const char about_systems[] =
    "SYSTEM is a bundled name (flow, flow/published), a .hence file, or .ott files.\n";
static const char about_derivations[] =
    "\nA DERIVATION is XML, or a judgement a line with its premises indented under it.\n"
    "Rule names and side conditions may be left out, and ... has Hence find the rest.\n";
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
  if (command == COMMAND_RENDER)
    buffer_puts(out, "\nThe formats of a system are latex, the default, html and text.\n");
  if (command == COMMAND_VERIFY)
    buffer_puts(out, about_derivations);
  if (command == COMMAND_REPL) {
    buffer_puts(out, "\nAt the prompt:\n");
    help_repl(out);
  }
  buffer_printf(out, "\nExamples:\n%s\n%s%s", examples[command],
                command == COMMAND_TEST ? "" : about_systems, about_status);
}
