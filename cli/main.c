#include "cli/cli.h"
#include "solver/room.h"

#include <stdio.h>
#include <string.h>

static Status (*const handlers[])(Options *) = {
#define X(constant, name, ...) command_##name,
    COMMANDS(X)
#undef X
};

/* COMMAND_COUNT, after an error, if there is none of that name. */
static Command find_command(const char *word) {
  const char *names[COMMAND_COUNT];
  for (Command command = 0; command < COMMAND_COUNT; command++) {
    names[command] = command_name(command);
    if (!strcmp(word, names[command]))
      return command;
  }
  const char *likely = text_suggest(word, names, COMMAND_COUNT);
  if (likely)
    cli_error("unknown command '%s'; did you mean '%s'?", word, likely);
  else
    cli_error("unknown %s '%s'; try 'hence --help'", *word == '-' ? "option" : "command", word);
  return COMMAND_COUNT;
}

/* `arguments` starts with the command. Help goes to `text`. */
static Status dispatch(int count, char **arguments, Buffer *text) {
  bool help =
      !strcmp(*arguments, "--help") || !strcmp(*arguments, "-h") || !strcmp(*arguments, "help");
  if (help && count == 1) {
    help_overview(text);
    return STATUS_YES;
  }
  if (!strcmp(*arguments, "--version")) {
    buffer_printf(text, "hence %s\nBundled systems: %s\n", PACKAGE_VERSION, cli_bundled());
    return STATUS_YES;
  }
  Options options = {.command = find_command(arguments[help]), .help = help};
  if (options.command == COMMAND_COUNT || !options_parse(&options, count - 1, arguments + 1))
    return STATUS_BAD_INPUT;
  if (options.help) {
    help_command(options.command, text);
    return STATUS_YES;
  }

  return handlers[options.command](&options);
}

int main(int count, char **arguments) {
  Buffer text = {0};
  Status status = STATUS_BAD_INPUT;
  memory_prepare();
  room_serve_gmp();
  cli_catch_signals();
  if (count < 2) {
    help_overview(&text);
    fputs(buffer_text(&text), stderr);
  } else {
    status = dispatch(count - 1, arguments + 1, &text);
    cli_print(&text);
  }
  buffer_free(&text);
  return (int)cli_finish(status);
}
