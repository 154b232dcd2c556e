#include "cli/cli.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

typedef enum OptionKind {
  KIND_FLAG,
  KIND_TEXT,
  KIND_COUNT,
  KIND_NUMBER,
  KIND_SECONDS,
  KIND_BYTES
} OptionKind;

typedef struct Option {
  OptionKind kind;
  size_t offset;
  const char *name;
  char letter;
  const char *argument;
  unsigned commands;
  const char *help;
} Option;

static const Option table[] = {
#define X(kind, field, ...) {KIND_##kind, offsetof(Options, field), __VA_ARGS__},
    OPTIONS(X)
#undef X
};

const char *command_name(Command command) {
  static const char *const names[] = {
#define X(constant, name, ...) #name,
      COMMANDS(X)
#undef X
  };
  return names[command];
}

static bool takes(Command command, const Option *option) {
  return (option->commands >> command & 1) != 0;
}

static bool read_number(const char *text, uint64_t *number) {
  char *end;
  errno = 0;
  *number = strtoull(text, &end, 10);
  return isdigit((unsigned char)*text) && !*end && !errno;
}

static bool read_seconds(const char *text, double *seconds) {
  char *end;
  *seconds = strtod(text, &end);
  return !*end && *seconds > 0 && *seconds <= 1e9;
}

/* A bare number counts megabytes. */
static bool read_bytes(const char *text, uint64_t *bytes) {
  static const char units[] = "KMGT";
  char *end;
  double size = strtod(text, &end);
  const char *unit = strchr(units, *end ? toupper((unsigned char)*end++) : 'M');
  if (!unit || (*end && strcasecmp(end, "B") != 0 && strcasecmp(end, "iB") != 0))
    return false;
  size *= (double)(1ULL << 10 * (unit - units + 1));
  if (!(size >= 1 && size < 1e18))
    return false;
  *bytes = (uint64_t)size;
  return true;
}

/* NULL, or what the value should have been. */
static const char *store(Options *options, const Option *option, const char *value) {
  void *field = (char *)options + option->offset;
  switch (option->kind) {
  case KIND_FLAG:
    *(bool *)field = true;
    return NULL;
  case KIND_TEXT:
    *(const char **)field = value;
    return NULL;
  case KIND_COUNT:
    return read_number(value, field) && *(uint64_t *)field ? NULL : "a whole number from 1";
  case KIND_NUMBER:
    ((OptionalNumber *)field)->given = true;
    return read_number(value, &((OptionalNumber *)field)->value) ? NULL : "a whole number";
  case KIND_SECONDS:
    return read_seconds(value, field) ? NULL : "a number of seconds above 0";
  case KIND_BYTES:
    return read_bytes(value, field) ? NULL : "a size such as 500M or 2G";
  }
  return NULL;
}

/* Sets *value to what is attached, as in `--name=value` and `-xvalue`. */
static const Option *find(const char *word, const char **value) {
  bool named = word[1] == '-';
  size_t length = named ? strcspn(word + 2, "=") : 0;
  for (const Option *option = table; option < table + COUNT_OF(table); option++) {
    if (named ? strlen(option->name) == length && !strncmp(option->name, word + 2, length)
              : option->letter == word[1]) {
      const char *rest = word + 2 + length;
      *value = *rest ? rest + named : NULL;
      return option;
    }
  }
  return NULL;
}

static void refuse_unknown(const Options *options, const char *word) {
  const char *names[COUNT_OF(table)];
  size_t count = 0;
  for (size_t i = 0; i < COUNT_OF(table); i++)
    if (takes(options->command, &table[i]))
      names[count++] = table[i].name;
  const char *likely = text_suggest(word + strspn(word, "-"), names, count);
  if (likely)
    cli_usage(options, "unknown option '%s'; did you mean --%s?", word, likely);
  else
    cli_usage(options, "unknown option '%s'", word);
}

/* Returns how many arguments the option used: 0 after a usage error. */
static int parse_option(Options *options, const char *word, const char *next) {
  const char *attached;
  const Option *option = find(word, &attached);
  if (!option) {
    refuse_unknown(options, word);
    return 0;
  }
  bool flag = option->kind == KIND_FLAG;
  const char *value = attached || flag ? attached : next;
  const char *wanted;
  if (!takes(options->command, option))
    cli_usage(options, "'%s' does not take --%s", command_name(options->command), option->name);
  else if (flag && attached)
    cli_usage(options, "--%s takes no value", option->name);
  else if (!flag && !value)
    cli_usage(options, "%s needs its %s", word, option->argument);
  else if (wanted = store(options, option, value), wanted)
    cli_usage(options, "--%s needs %s, not '%s'", option->name, wanted, value);
  else
    return flag || attached ? 1 : 2;
  return 0;
}

bool options_parse(Options *options, int count, char **arguments) {
  bool only_operands = false;
  options->operands = (const char *const *)arguments;
  for (int i = 0, used; i < count; i += used) {
    char *word = arguments[i];
    used = 1;
    if (only_operands || word[0] != '-' || !word[1])
      arguments[options->operand_count++] = word;
    else if (!strcmp(word, "--"))
      only_operands = true;
    else
      used = parse_option(options, word, i + 1 < count ? arguments[i + 1] : NULL);
    if (!used)
      return false;
  }
  return true;
}

void options_describe(Command command, Buffer *out) {
  enum { HELP_COLUMN = 25 };
  for (const Option *option = table; option < table + COUNT_OF(table); option++) {
    if (!takes(command, option))
      continue;
    size_t start = out->length;
    if (option->letter)
      buffer_printf(out, "  -%c, ", option->letter);
    else
      buffer_puts(out, "      ");
    buffer_printf(out, "--%s %s", option->name, option->argument);
    buffer_printf(out, "%*s %s\n", HELP_COLUMN - (int)(out->length - start), "", option->help);
  }
}
