/* Systems, queries and programs, as the command line names them. */
#include "cli/cli.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The folder is looked for near the program, so that a build tree or a prefix can be moved. */
const char *cli_bundled(void) {
  static const char *const near[] = {"bundled", "../share/hence/rules", "../rules"};
  static char found[PATH_MAX];
  const char *chosen = getenv("HENCE_RULES");
  if (chosen && *chosen)
    return chosen;
  char program[PATH_MAX], candidate[2 * PATH_MAX];
  if (realpath("/proc/self/exe", program)) {
    *strrchr(program, '/') = '\0';
    for (size_t i = 0; i < COUNT_OF(near); i++) {
      snprintf(candidate, sizeof candidate, "%s/%s", program, near[i]);
      if (realpath(candidate, found))
        return found;
    }
  }
  return HENCE_DATADIR "/rules";
}

static bool is_ott(const char *path) {
  const char *dot = strrchr(path, '.');
  return dot && !strcasecmp(dot, ".ott");
}

static const char *const *take_operands(Options *options, size_t count) {
  options->operands += count;
  options->operand_count -= count;
  return options->operands - count;
}

bool cli_take_system(Options *options, SystemRequest *request) {
  if (!options->operand_count) {
    cli_usage(options, "name a system: a bundled one, a .hence file, or .ott files");
    return false;
  }
  size_t count = 1;
  while (count < options->operand_count && is_ott(options->operands[0]) &&
         is_ott(options->operands[count]))
    count++;
  *request = (SystemRequest){.names = take_operands(options, count),
                             .count = count,
                             .merge = options->merge,
                             .bundled = cli_bundled()};
  return true;
}

System *cli_load_request(const SystemRequest *request, Diags *diags) {
  System *system = system_load(request, diags);
  /* An error that no bad rule accounts for may have left any rule without its meaning. */
  if (system && diags->errors && !system->bad_rules) {
    system_free(system);
    return NULL;
  }
  return system;
}

System *cli_load_quietly(Options *options, Diags *diags) {
  SystemRequest request;
  return cli_take_system(options, &request) ? cli_load_request(&request, diags) : NULL;
}

System *cli_load_system(Options *options) {
  Diags diags = {0};
  System *system = cli_load_quietly(options, &diags);
  cli_report_errors(&diags);
  return system;
}

bool cli_no_more_operands(const Options *options) {
  if (options->operand_count)
    cli_usage(options, "unexpected operand '%s'", options->operands[0]);
  return !options->operand_count;
}

const Source *cli_read(Arena *arena, const char *path) {
  Diags diags = {0};
  const Source *source = source_read(arena, path, (Span){0}, &diags);
  cli_report(&diags);
  return source;
}

Query *cli_read_query(Options *options, System *system, Arena *arena) {
  bool program = options->operand_count > 0;
  int given = (options->query != NULL) + (options->file != NULL) + program;
  if (given != 1) {
    cli_usage(options, "give %sone of -q QUERY, -f FILE and a program", given ? "only " : "");
    return NULL;
  }
  const char *path = program ? *take_operands(options, 1) : options->file;
  if (!cli_no_more_operands(options))
    return NULL;
  Diags diags = {0};
  const Source *source = options->query ? source_from_bytes(arena, "<query>", options->query,
                                                            strlen(options->query), &diags)
                                        : source_read(arena, path, (Span){0}, &diags);
  Query *query = NULL;
  if (source && program)
    query =
        query_from_program(system, command_name(options->command), source_whole(source), &diags);
  else if (source)
    query = query_parse(system, source_whole(source), &diags);
  cli_report(&diags);
  return query;
}

SearchOptions cli_search_options(const Options *options) {
  return (SearchOptions){
      .seconds = options->timeout, .memory = options->memory, .interrupt = &cli_interrupted};
}

const char *cli_format(const Options *options) {
  static const char *const extensions[][2] = {
      {".tex", "latex"}, {".html", "html"}, {".svg", "svg"}, {".xml", "xml"}, {".json", "json"}};
  if (options->format || options->graph)
    return options->format;
  const char *dot = options->output ? strrchr(options->output, '.') : NULL;
  for (size_t i = 0; dot && i < COUNT_OF(extensions); i++)
    if (!strcasecmp(dot, extensions[i][0]))
      return extensions[i][1];
  return options->style || options->standalone ? "latex" : NULL;
}

static bool read_render_words(const Options *options, RenderOptions *render) {
  const char *format = cli_format(options);
  if (format && !render_parse_format(format, &render->format))
    cli_usage(options,
              "--format needs text, none, outline, latex, html, svg, xml or json, not '%s'",
              options->format);
  else if (options->style && !render_parse_style(options->style, &render->style))
    cli_usage(options, "--style needs mathpartir, bussproofs or ebproof, not '%s'", options->style);
  else if (options->width && !render_parse_width(options->width, &render->width))
    cli_usage(options, "--width needs a number of columns or a length such as 12cm, not '%s'",
              options->width);
  else if (options->width && render->format == RENDER_TEXT &&
           options->width[strspn(options->width, "0123456789")])
    cli_usage(options, "--width for text is a number of columns, not '%s'", options->width);
  else
    return true;
  return false;
}

bool cli_render_options(const Options *options, const System *system, RenderOptions *render) {
  *render = (RenderOptions){.standalone = options->standalone,
                            .depth = options->depth,
                            .hide = options->hide,
                            .colour = !options->output && cli_colour(STDOUT_FILENO),
                            .unicode = options->unicode};
  if (!read_render_words(options, render))
    return false;
  if (!render->width && render->format == RENDER_TEXT)
    render->width = cli_columns();
  Diags diags = {0};
  bool good = render_check_options(system, render, &diags);
  cli_report(&diags);
  return good;
}
