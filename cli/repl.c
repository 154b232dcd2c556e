/* The loop, and the commands that concern the session itself. */
#include "cli/repl.h"

#include <ctype.h>
#include <histedit.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

typedef struct ReplCommand {
  const char *name, *argument, *summary;
  void (*perform)(Repl *repl, const char *argument);
} ReplCommand;

static const ReplCommand commands[] = {
#define X(name, argument, summary) {":" #name, argument, summary, repl_##name},
    REPL_COMMANDS(X)
#undef X
};

void repl_command_names(Words *names) {
  for (size_t i = 0; i < COUNT_OF(commands); i++)
    VEC_PUSH(*names, commands[i].name);
}

void help_repl(Buffer *out) {
  enum { NAME_COLUMNS = 19 };
  buffer_printf(out, "  %-*s %s\n", NAME_COLUMNS + 1, "QUERY",
                "derive a judgement, with ?name for an unknown; or a program");
  for (const ReplCommand *command = commands; command < commands + COUNT_OF(commands); command++)
    buffer_printf(out, "  %s %-*s %s\n", command->name, NAME_COLUMNS - (int)strlen(command->name),
                  command->argument, command->summary);
}

void repl_help(Repl *repl, const char *argument) {
  (void)repl;
  (void)argument;
  Buffer out = {0};
  help_repl(&out);
  buffer_puts(&out, "A command may be cut short, as in :q. Tab completes, and Ctrl-C cancels.\n");
  cli_print(&out);
  buffer_free(&out);
}

void repl_quit(Repl *repl, const char *argument) {
  (void)argument;
  repl->done = true;
}

RenderOptions repl_text_options(const Repl *repl) {
  const Options *options = &repl->options;
  RenderOptions render = {.width = cli_columns(),
                          .depth = options->depth,
                          .hide = options->hide,
                          .colour = cli_colour(STDOUT_FILENO),
                          .unicode = options->unicode};
  if (options->width && (!cli_format(options) || !strcmp(cli_format(options), "text")))
    render_parse_width(options->width, &render.width);
  return render;
}

/* Words are split and quoted as in a shell. */
bool repl_read_options(Repl *repl, const char *text, Options *options) {
  Tokenizer *tokenizer = tok_init(NULL);
  const char **words;
  int count = 0;
  bool closed = tok_str(tokenizer, text, &count, &words) == 0;
  char **copies = ARENA_ARRAY(&repl->arena, char *, (size_t)count + 1);
  for (int i = 0; closed && i < count; i++)
    copies[i] = arena_strdup(&repl->arena, words[i]);
  tok_end(tokenizer);
  if (!closed)
    cli_error("a quotation is not closed");
  RenderOptions render;
  return closed && options_parse(options, count, copies) && cli_no_more_operands(options) &&
         cli_render_options(options, repl->system, &render);
}

void repl_set(Repl *repl, const char *argument) {
  Options options = *argument ? repl->options : repl->first;
  if (repl_read_options(repl, argument, &options))
    repl->options = options;
}

static void unload(Repl *repl) {
  repl_drop(&repl->question);
  repl->activity = ACTIVITY_NONE;
  engine_free(repl->engine);
  system_free(repl->system);
}

/* An edit is broken if it stops the system loading, or adds to its bad rules. */
void repl_reload(Repl *repl, const char *argument) {
  (void)argument;
  Diags diags = {0};
  System *system = cli_load_request(&repl->request, &diags);
  cli_report_errors(&diags);
  if (!system || system->bad_rules > repl->system->bad_rules) {
    cli_remark("the rules stay as they were");
    if (system)
      system_free(system);
    return;
  }
  Activity activity = repl->activity;
  unload(repl);
  repl->system = system;
  repl->engine = engine_new(system);
  cli_remark("reloaded %zu rule%s", system->good_rules, system->good_rules == 1 ? "" : "s");
  if (activity == ACTIVITY_DERIVE)
    repl_derive(repl, repl->subject, repl->file);
  else if (activity == ACTIVITY_STEP)
    repl_begin_walk(repl, repl->subject, repl->file);
  else if (activity == ACTIVITY_RUN)
    repl_run(repl, "");
}

/* The one of that name, or else the first that starts so. NULL after printing why not. */
static const ReplCommand *find_command(const char *word) {
  const ReplCommand *found = NULL;
  for (const ReplCommand *command = commands; command < commands + COUNT_OF(commands); command++)
    if (found ? !strcmp(command->name, word) : !strncmp(command->name, word, strlen(word)))
      found = command;
  if (found)
    return found;
  Words names = {0};
  repl_command_names(&names);
  const char *likely = text_suggest(word, names.items, names.count);
  if (likely)
    cli_error("unknown command '%s'; did you mean '%s'?", word, likely);
  else
    cli_error("unknown command '%s'; :help lists them", word);
  VEC_FREE(names);
  return NULL;
}

/* A query may start with a colon too, as `:t_app:` does, but not with a colon and a whole word. */
static void perform(Repl *repl, char *line) {
  size_t end = *line == ':' ? 1 + strspn(line + 1, "abcdefghijklmnopqrstuvwxyz") : 0;
  if (end < 2 || (line[end] && !isspace((unsigned char)line[end]))) {
    repl_derive(repl, line, false);
    return;
  }
  const char *argument = line + end + strspn(line + end, " \t");
  line[end] = '\0';
  const ReplCommand *command = find_command(line);
  if (command && *argument && !*command->argument)
    cli_error("%s takes no argument", command->name);
  else if (command && !*argument && *command->argument && *command->argument != '[')
    cli_error("%s needs its %s", command->name, command->argument);
  else if (command)
    command->perform(repl, argument);
}

static void take_line(Repl *repl, const char *text, size_t length) {
  while (length && isspace((unsigned char)text[length - 1]))
    length--;
  for (; length && isspace((unsigned char)*text); length--)
    text++;
  if (memchr(text, '\0', length))
    cli_error("this line is not text");
  else if (length && *text != '%')
    perform(repl, arena_strndup(&repl->arena, text, length));
}

static void converse(Repl *repl) {
  Reader *reader = reader_new(repl);
  Buffer nothing = {0};
  cli_outlast_interrupts();
  while (!repl->done && cli_print(&nothing)) {
    size_t length;
    const char *line = reader_line(reader, &length);
    if (!line)
      break;
    cli_resume();
    take_line(repl, line, length);
    cli_resume();
  }
  reader_free(reader);
}

Status command_repl(Options *options) {
  Repl repl = {0};
  Diags diags = {0};
  if (!cli_take_system(options, &repl.request) || !cli_no_more_operands(options))
    return STATUS_BAD_INPUT;
  repl.system = cli_load_request(&repl.request, &diags);
  cli_report_errors(&diags);
  if (!repl.system)
    return STATUS_BAD_INPUT;
  repl.first = repl.options = *options;
  repl.engine = engine_new(repl.system);
  RenderOptions render;
  bool usable = cli_render_options(options, repl.system, &render);
  if (usable)
    converse(&repl);
  unload(&repl);
  arena_free(&repl.arena);
  return !usable ? STATUS_BAD_INPUT : cli_interrupted ? STATUS_UNDECIDED : STATUS_YES;
}
