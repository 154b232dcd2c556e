/* A system's grammar and rules as a page. */
#include "checker/render/html.h"
#include "checker/render/text.h"

void html_begin(const System *system, const char *subtitle, Buffer *out) {
  buffer_puts(out, "<!DOCTYPE html>\n<html lang='en'>\n<head>\n<meta charset='utf-8'>\n"
                   "<meta name='viewport' content='width=device-width,initial-scale=1'>\n"
                   "<link rel='icon' href='data:,'>\n<title>");
  markup_text(system->name, out);
  buffer_printf(out, "</title>\n<style>\n%s\n", markup_fonts);
  for (size_t i = 0; html_style[i]; i++)
    buffer_printf(out, "%s\n", html_style[i]);
  buffer_puts(out, "</style>\n</head>\n<body>\n<header><h1>");
  markup_text(system->name, out);
  buffer_puts(out, "</h1><code>");
  markup_text(subtitle ? subtitle : "", out);
  buffer_puts(out, "</code></header>\n");
}

void html_formula(Speller *speller, const char *tex, const char *plain, Buffer *out) {
  if (tex && markup_formula(speller, tex, false, true, out))
    return;
  buffer_puts(out, "<code>");
  markup_text(plain, out);
  buffer_puts(out, "</code>");
}

static void write_phrase(Speller *speller, const Rule *rule, const Phrase *phrase, Buffer *out) {
  buffer_puts(out, "<span>");
  html_formula(speller, phrase->term ? speller_phrase(speller, phrase->term, &rule->symbols) : NULL,
               span_text(&speller->arena, phrase->span), out);
  buffer_puts(out, "</span>");
}

void html_rule(Speller *speller, const Rule *rule, Buffer *out) {
  buffer_puts(out, "<span class='rule m'><span class='above'>");
  for (size_t i = 0; i < rule->premises.count; i++)
    write_phrase(speller, rule, &rule->premises.items[i], out);
  buffer_puts(out, "</span><span class='name'>");
  markup_text(rule->name, out);
  if (rule_mark(rule))
    buffer_printf(out, " <em>%s</em>", rule_mark(rule));
  buffer_puts(out, "</span><span class='below'>");
  write_phrase(speller, rule, &rule->conclusion, out);
  buffer_puts(out, "</span></span>");
}

static void write_comment(Speller *speller, const Homs *homs, const Production *production,
                          Buffer *out) {
  const Hom *hom = homs_find(homs, "com");
  if (hom)
    html_formula(
        speller,
        arena_printf(&speller->arena, "\\text{%s}", speller_comment(speller, hom, production)),
        hom->body, out);
}

static void write_sort(Speller *speller, const Sort *sort, Buffer *out) {
  buffer_puts(out, "<tbody><tr><th>");
  html_formula(speller, speller_roots(speller, sort, ","), roots_text(&speller->arena, sort), out);
  buffer_printf(out, "</th><td>%s</td><td></td><td>", sort->kind == SORT_NONTERMINAL ? "::=" : "");
  write_comment(speller, &sort->homs, NULL, out);
  buffer_puts(out, "</td></tr>\n");
  Listed listed = speller_productions(speller, sort);
  for (size_t i = 0; i < listed.count; i++) {
    const Production *production = listed.items[i].production;
    buffer_puts(out, "<tr><th></th><td>|</td><td>");
    html_formula(speller, listed.items[i].tex, production_text(&speller->arena, production), out);
    buffer_printf(out, "</td><td>%s", production->sugar ? "S " : production->meta ? "M " : "");
    write_comment(speller, &production->homs, production, out);
    buffer_puts(out, "</td></tr>\n");
  }
  buffer_puts(out, "</tbody>\n");
}

static void write_judgement(Speller *speller, const Judgement *judgement, Buffer *out) {
  const Production *form = judgement->form;
  buffer_puts(out, "<h3 class='m'><span class='form'>");
  html_formula(speller, speller_production(speller, form), production_text(&speller->arena, form),
               out);
  buffer_puts(out, "</span> ");
  write_comment(speller, &form->homs, form, out);
  buffer_puts(out, "</h3>\n<div class='rules'>\n");
  for (size_t i = 0; i < judgement->rules.count; i++) {
    buffer_puts(out, "<div id=\"");
    markup_text(judgement->rules.items[i]->name, out);
    buffer_puts(out, "\">");
    html_rule(speller, judgement->rules.items[i], out);
    buffer_puts(out, "</div>\n");
  }
  buffer_puts(out, "</div>\n");
}

void html_system(const System *system, const RenderOptions *options, Buffer *out) {
  (void)options;
  Speller speller;
  speller_open(&speller, system);
  html_begin(system, NULL, out);
  buffer_puts(out, "<article>\n<h2>Syntax</h2>\n<table class='grammar m'>\n");
  for (size_t i = 1; i < system->signature->sorts.count; i++)
    if (sort_is_shown(system, system->signature->sorts.items[i]))
      write_sort(&speller, system->signature->sorts.items[i], out);
  buffer_puts(out, "</table>\n<h2>Rules</h2>\n");
  for (size_t i = 0; i < system->judgements.count; i++)
    if (judgement_is_shown(system->judgements.items[i]))
      write_judgement(&speller, system->judgements.items[i], out);
  buffer_puts(out, "</article>\n</body>\n</html>\n");
  speller_close(&speller);
}
